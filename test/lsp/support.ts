import { project } from "../support/project.ts";
import { Editor } from "./editor.ts";

export const CYCLE = {
  "app.py": "import orders\n",
  "orders.py": "from customers import Customer\n\nclass Order: ...\n",
  "customers.py": "from orders import Order\n\nclass Customer:\n    def last(self) -> Order: ...\n",
};

export const SOUND = { ...CYCLE, "customers.py": "class Customer: ...\n" };

/** A server on these files, or on this folder, that is stopped when the test ends. */
export async function editorOn(t, files, options) {
  const editor = await Editor.start(typeof files === "string" ? files : project(files), options);
  t.after(() => editor.stop());
  return editor;
}

export const all = (editor) => [...editor.published.values()].flatMap(({ diagnostics }) => diagnostics);
