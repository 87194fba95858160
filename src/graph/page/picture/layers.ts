/** Places boxes in layers with dagre, and routes the arrows between them. */
import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";
import { addTo } from "../../../analysis/graph/links.ts";
import type { Backbone } from "../../backbone.ts";
import type { Item } from "../../outline.ts";
import { centreOf, type Point, type Rect, type Scene, type Size } from "./scene.ts";

const LAYER_GAP = 46;
const PORT_GAP = 16;

/** `groups` are drawn around their boxes, and no arrow may end at one. */
export function inLayers(
  sizes: ReadonlyMap<Item, Size>,
  groups: readonly Item[],
  arrows: Backbone,
  axis: "x" | "y",
): Scene {
  // Left to right is top to bottom, mirrored in the diagonal.
  const turn = <T extends Size>(size: T) => (axis === "y" ? size : { ...size, width: size.height, height: size.width });
  const flip = <T extends Point>(point: T) => (axis === "y" ? point : { ...point, x: point.y, y: point.x });
  const ids = new Map([...groups, ...sizes.keys()].map((item, index) => [item, `n${index}`]));
  const idOf = (item: Item) => ids.get(item) ?? "";
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true, compound: groups.length > 0 });
  const gaps = axis === "y" ? { ranksep: LAYER_GAP, nodesep: 26 } : { ranksep: 1.4 * LAYER_GAP, nodesep: 16 };
  graph.setGraph({ ...gaps, edgesep: groups.length ? 22 : 12 });
  for (const [item, id] of ids) {
    const { width, height } = turn(sizes.get(item) ?? { width: 0, height: 0 });
    graph.setNode(id, { width, height });
  }
  for (const [item, id] of ids) if (item.parent && ids.has(item.parent)) graph.setParent(id, idOf(item.parent));
  const edges = arrows.kept.map((arrow, index) => {
    const isUpward = arrows.upward.has(arrow);
    const [upper, lower] = isUpward ? [arrow.to, arrow.from] : [arrow.from, arrow.to];
    const label: EdgeLabel = { weight: arrow.verdict ? 3 : arrow.kind === "import-time" ? 2 : 1 };
    graph.setEdge(idOf(upper), idOf(lower), label, `e${index}`);
    return { arrow, isUpward, upper, lower, label };
  });
  layout(graph);

  const rects = new Map<Item, Rect>();
  const layers = new Map<number, number>();
  for (const [item, id] of ids) {
    const { x = 0, y = 0, width, height } = graph.node(id);
    rects.set(item, { x: x - width / 2, y: y - height / 2, width, height });
    if (sizes.has(item)) layers.set(Math.round(y), Math.max(height, layers.get(Math.round(y)) ?? 0));
  }
  const routes = edges.map((edge) => ({ ...edge, points: routeOf(edge, rects, layers) }));
  spreadEnds(routes, rects);
  const { width = 0, height = 0 } = graph.graph();
  return {
    ...turn({ width, height }),
    rects: new Map([...rects].map(([item, rect]) => [item, turn(flip(rect))])),
    wires: routes.map(({ arrow, isUpward, points }) => ({
      arrow,
      axis,
      points: (isUpward ? points.reverse() : points).map(flip),
    })),
    omitted: 0,
  };
}

interface Route {
  readonly upper: Item;
  readonly lower: Item;
  readonly points: { x: number; y: number }[];
}

/** An arrow goes straight through each layer, where it could hit a box, and bends only in the gaps between. */
function routeOf(
  { upper, lower, label }: Omit<Route, "points"> & { label: EdgeLabel },
  rects: ReadonlyMap<Item, Rect>,
  layers: ReadonlyMap<number, number>,
): Route["points"] {
  const half = (y: number) => (layers.get(Math.round(y)) ?? 0) / 2;
  const [top, bottom] = [rects.get(upper), rects.get(lower)];
  if (!top || !bottom) return [];
  const [from, to] = [centreOf(top), centreOf(bottom)];
  const crossings = (label.points ?? []).slice(1, -1).filter(({ y }) => half(y) > 0);
  return [
    { x: from.x, y: top.y + top.height },
    { x: from.x, y: from.y + half(from.y) + 6 },
    ...crossings.flatMap(({ x, y }) => [
      { x, y: y - half(y) },
      { x, y: y + half(y) },
    ]),
    { x: to.x, y: to.y - half(to.y) - 6 },
    { x: to.x, y: bottom.y },
  ];
}

/** Gives the arrows at one side of a box each a place of its own, in the order in which they part. */
function spreadEnds(routes: readonly Route[], rects: ReadonlyMap<Item, Rect>): void {
  for (const side of ["upper", "lower"] as const) {
    const ends = new Map<Item, Route["points"][]>();
    for (const route of routes) addTo(ends, route[side], side === "upper" ? route.points : route.points.toReversed());
    for (const [item, paths] of ends) {
      const width = rects.get(item)?.width ?? 0;
      const gap = Math.min(Math.max(PORT_GAP, width / 12), (width - 12) / paths.length);
      paths.sort((a, b) => (a[2]?.x ?? 0) - (b[2]?.x ?? 0));
      paths.forEach((path, index) => {
        for (const point of path.slice(0, 2)) point.x += (index - (paths.length - 1) / 2) * gap;
      });
    }
  }
}
