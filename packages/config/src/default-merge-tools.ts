/** How to call the usual merge programs. One is only chosen if it is installed. */
export const DEFAULT_MERGE_TOOLS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  bcompare: {
    args:
      "$local $other $base -mergeoutput=$output -ro -lefttitle=$labellocal -centertitle=$labelbase " +
      "-righttitle=$labelother -outputtitle=merged -automerge -reviewconflicts -solo",
    gui: "True",
    priority: "-1",
  },
  diffmerge: {
    args: "-nosplash -merge -title1=$labellocal -title2=merged -title3=$labelother $local $base $other -result=$output",
    check: "changed",
    gui: "True",
    priority: "-7",
  },
  diffuse: { args: "$local $base $other", gui: "True", priority: "-3" },
  editmerge: { args: "$output", check: "changed", premerge: "keep" },
  filemergexcode: {
    args: "-left $other -right $local -ancestor $base -merge $output",
    executable: "/Applications/Xcode.app/Contents/Applications/FileMerge.app/Contents/MacOS/FileMerge",
    gui: "True",
  },
  gvimdiff: { args: "--nofork -d -g -O $local $other $base", priority: "-9" },
  kdiff3: {
    args: "--auto --L1 $labelbase --L2 $labellocal --L3 $labelother $base $local $other -o $output",
    fixeol: "True",
    gui: "True",
  },
  meld: {
    args: "--label=$labellocal $local --label='merged' $base --label=$labelother $other -o $output --auto-merge",
    check: "changed",
    gui: "True",
  },
  merge: { check: "conflicts", priority: "-100" },
  p4merge: { args: "$base $local $other $output", gui: "True", priority: "-8" },
  tkdiff: { args: "$local $other -a $base -o $output", gui: "True", priority: "-8" },
  vimdiff: {
    args: `$local $other $base -c 'redraw | echomsg "resolve and save, or :cq to give up"'`,
    check: "changed",
    priority: "-10",
  },
  xxdiff: {
    args:
      "--show-merged-pane --exit-with-merge-status --title1 $labellocal --title2 $labelbase " +
      "--title3 $labelother --merged-filename $output --merge $local $base $other",
    gui: "True",
    priority: "-8",
  },
};
