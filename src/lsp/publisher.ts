import { type Connection, MessageType, ShowMessageNotification, type ShowMessageParams } from "vscode-languageserver";
import { visible } from "../report/terminal.ts";
import type { Analyst } from "./analyst.ts";
import type { News } from "./messages.ts";

/** Shorter than the gap between two keys would check every half-typed word. */
export const PAUSE_MS = 150;
const SCAN_MS = 2000;
/** Looking at the disk takes at most one part in this many of the time. */
const SCAN_SHARE = 100;
const PROGRESS_AFTER_MS = 1500;

/** Decides when to check, and tells the editor what has changed. */
export class Publisher {
  /** As JSON, by URI. */
  private readonly published = new Map<string, string>();
  private problems: readonly string[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isBusy = false;
  private isDue = false;
  private rescan = false;

  /** `versions` gives each open document's. */
  constructor(
    private readonly connection: Connection,
    private readonly analyst: Analyst,
    private readonly versions: () => ReadonlyMap<string, number>,
    private readonly pauseMs: number,
  ) {
    analyst.onNews = (news) => this.publish(news);
  }

  afterEdit(): void {
    this.analyst.noteEdit();
    this.schedule(this.pauseMs);
  }

  /** For when the disk may have changed. */
  afterEvent(): void {
    this.rescan = true;
    this.schedule(0);
  }

  /** The editor may have dropped what it had for a file that it closed. */
  forget(uri: string): void {
    if (this.published.has(uri)) this.published.set(uri, "");
  }

  watchDisk(delay = SCAN_MS): void {
    setTimeout(async () => {
      const found = this.isBusy ? undefined : await this.analyst.ask("scan").catch(() => undefined);
      if (found?.hasChanged) this.schedule(0);
      this.watchDisk(Math.max(SCAN_MS, (found?.ms ?? 0) * SCAN_SHARE));
    }, delay).unref();
  }

  private schedule(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.run(), delay);
  }

  private async run(): Promise<void> {
    this.isDue = true;
    if (this.isBusy) return;
    this.isBusy = true;
    const stopProgress = this.showProgress();
    while (this.isDue) {
      const { rescan } = this;
      this.isDue = this.rescan = false;
      try {
        await this.analyst.ask("diagnose", rescan);
      } catch (error) {
        this.tell([`the analysis stopped, and starts again at the next edit: ${(error as Error).message}`]);
      }
    }
    stopProgress();
    this.isBusy = false;
  }

  private publish({ report: { kind, diagnostics, problems }, versions: checked }: News): void {
    const current = this.versions();
    // Clearing comes first, because an editor may spell one file's URI in two ways.
    const known = kind === "whole" ? [...this.published.keys(), ...current.keys()] : [];
    const cleared = known.filter((uri) => !diagnostics.has(uri));
    for (const uri of new Set([...cleared, ...diagnostics.keys()])) {
      const version = checked.get(uri);
      if (version !== current.get(uri)) continue;
      const list = diagnostics.get(uri) ?? [];
      const json = JSON.stringify([version, list]);
      if (json !== this.published.get(uri)) this.connection.sendDiagnostics({ uri, version, diagnostics: list });
      if (list.length || current.has(uri)) this.published.set(uri, json);
      else this.published.delete(uri);
    }
    if (kind === "whole") this.tell(problems);
  }

  /** A problem is told once, and again only after it has been away. */
  private tell(problems: readonly string[]): void {
    for (const problem of new Set(problems)) {
      const params: ShowMessageParams = { type: MessageType.Warning, message: `portent: ${visible(problem)}` };
      if (!this.problems.includes(problem)) this.connection.sendNotification(ShowMessageNotification.type, params);
    }
    this.problems = problems;
  }

  private showProgress(): () => void {
    let shown: Promise<{ done(): void } | undefined> | undefined;
    const begin = async () => {
      const progress = await this.connection.window.createWorkDoneProgress();
      progress.begin("portent", undefined, "checking imports");
      return progress;
    };
    const timer = setTimeout(() => {
      shown = begin().catch(() => undefined);
    }, PROGRESS_AFTER_MS);
    return () => {
      clearTimeout(timer);
      shown?.then((progress) => progress?.done());
    };
  }
}
