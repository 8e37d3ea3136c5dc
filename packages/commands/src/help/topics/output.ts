import type { Topic } from "./topic.ts";

const color = `
Output is colored on a terminal and plain in a pipe. --color or ui.color chooses always, auto or never.

Each piece of output has a label, which --color=debug shows. [color] gives a label its effects:

  [color]
  status.modified = blue bold
  diff.trailingwhitespace = red_background

The colors are black, red, green, yellow, blue, magenta, cyan and white, each also with _background. The other
effects are bold, dim, italic, underline, inverse and none. 'hg debugcolor --style' lists the labels' defaults.

With color.mode = terminfo the codes come from the terminal's description. Then color.NAME = NUMBER in [color]
names one of its further colors, and terminfo.NAME = \\E[5m defines an effect. color.pagermode is the mode for a pager.
`;

const pager = `
On a terminal, commands with long output send it through a pager: pager.pager, or else PAGER, or else less. LESS
is set to FRX if you have not set it, so that short output simply appears.

--pager=never turns it off once, ui.paginate = no for good, and pager.ignore for a list of commands.
--pager=always pages a command that would not ask for it.

With 'pager =' in [extensions], only the commands in pager.attend are paged: by default annotate, cat, diff, export
and log, and all of them if it is empty. pager.attend-COMMAND = yes or no decides for one.
`;

const diffs = `
A plain diff is in the unified format that patch reads. It cannot show renames, copies, modes, links, empty files
or binary contents, so a patch made from it loses them.

--git, or diff.git = yes, uses the extended format that has them all. 'hg import' reads both. Push, pull and
bundles do not use diffs, and lose nothing.
`;

const scripting = `
Set HGPLAIN, so that the user's aliases, defaults, colors and templates cannot change the output. With
HGPLAIN=+strictflags, --config, --cwd and -R count only before the command's name, so that an argument from
elsewhere cannot pose as one. Put -- before file names.

Ask for the output that you want with -T, as a template or as json. Warnings go to the error stream. To run many
commands without starting the program each time, use hgc, 'hg serve --cmdserver pipe' or the amalgam-hg library.

# Exit codes

0 is success. 1 means that there was nothing to do, or that conflicts await you. 255 is an error. With
ui.detailed-exit-code, errors are told apart:

  10   bad input
  20   the repository's state does not allow it
  30   bad settings
  40   a hook refused
  50   damaged storage
  100  trouble with another repository
  150  a security check failed
  240  you must step in, as after a conflict
  250  canceled
  255  anything else
`;

export const OUTPUT_TOPICS: readonly Topic[] = [
  { names: ["color"], title: "Color", text: color },
  { names: ["pager"], title: "The pager", text: pager },
  { names: ["diffs"], title: "The two diff formats", text: diffs },
  { names: ["scripting"], title: "Calling hg from programs", text: scripting },
];
