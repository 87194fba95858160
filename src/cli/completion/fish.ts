import type { Offer, OfferedCommand } from "./model.ts";

export function fishCompletion(commands: readonly OfferedCommand[]): string {
  return `function __portent_is
    set -l words (commandline -opc)
    test "$words[2]" = "$argv[1]"
end

# Whether no operand has come yet. The arguments are the flags that take a value.
function __portent_before_operands
    set -l words (commandline -opc)
    set -l previous
    for word in $words[3..]
        test "$word" = --; and return 1
        string match -q -- '-*' $word; or contains -- "$previous" $argv; or return 1
        set previous $word
    end
end

complete -c portent -e
complete -c portent -f
complete -c portent -n __portent_is -l help -d 'list the commands'
complete -c portent -n __portent_is -l version -d 'print the version'
${commands.flatMap(linesOf).join("\n")}
`;
}

function linesOf({ name, summary, flags, operands, takesCommand }: OfferedCommand): string[] {
  const start = `complete -c portent -n '__portent_is ${name}`;
  const valued = flags.flatMap(({ long, takes }) => (takes ? `--${long}` : []));
  const ours = takesCommand ? `; and __portent_before_operands ${valued.join(" ")}` : "";
  return [
    `complete -c portent -n __portent_is -a ${name} -d ${quoted(summary)}`,
    `${start}' ${optionsOf(operands)}`,
    ...flags.map(({ long, short, takes, help }) =>
      [`${start}${ours}' -l ${long}`, short && `-s ${short}`, takes && `-r ${optionsOf(takes)}`, `-d ${quoted(help)}`]
        .filter(Boolean)
        .join(" "),
    ),
  ];
}

function optionsOf(offer: Offer): string {
  if (offer.kind === "files") return "-F";
  return `-f -a ${quoted(offer.kind === "words" ? offer.words.join(" ") : "(__fish_complete_directories)")}`;
}

function quoted(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}
