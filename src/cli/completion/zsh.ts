import { type Offer, type OfferedCommand, type OfferedFlag, spellings } from "./model.ts";

/** It works both as a file on `fpath` and when it is sourced. */
export function zshCompletion(commands: readonly OfferedCommand[]): string {
  return `#compdef portent

_portent() {
  if ((CURRENT == 2)); then
    local -a names=(
${commands.map(({ name, summary }) => `      ${quoted(`${name}:${summary}`)}`).join("\n")}
    )
    [[ $PREFIX == -* ]] && names=('--help:list the commands' '--version:print the version')
    _describe command names
    return
  fi
  shift words
  ((CURRENT--))
  case $words[1] in
${commands.map(caseOf).join("\n")}
  esac
}

if [[ $funcstack[1] == _portent ]]; then
  _portent "$@"
else
  compdef _portent portent
fi
`;
}

function caseOf({ name, flags, operands, takesCommand }: OfferedCommand): string {
  const specs = [...flags.flatMap(specsOf), `*:operand:${actionOf(operands)}`];
  const start = `_arguments -S${takesCommand ? " -A '-*'" : ""}`;
  return `    ${name})\n      ${[start, ...specs.map(quoted)].join(" \\\n        ")}\n      ;;`;
}

function specsOf(flag: OfferedFlag): string[] {
  const help = flag.help.replace(/[\\[\]]/g, "\\$&");
  const value = flag.takes ? `:value:${actionOf(flag.takes)}` : "";
  return spellings(flag).map((typed) => {
    const joiner = flag.takes && typed.startsWith("--") ? "=" : "";
    return `${flag.repeats ? "*" : ""}${typed}${joiner}[${help}]${value}`;
  });
}

function actionOf(offer: Offer): string {
  if (offer.kind === "words") return offer.words.length ? `(${offer.words.join(" ")})` : " ";
  return offer.kind === "files" ? "_files" : "_files -/";
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
