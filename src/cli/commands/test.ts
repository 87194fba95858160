import { launch } from "../../run/launch.ts";

export async function main(args: readonly string[]): Promise<number> {
  return launch("test", args);
}
