import { transcriptTest } from "../support/compare.ts";

const FILES = `hg init; mkdir -p d/e; echo a > a; echo b > d/b; echo c > d/e/c; echo run > tool; chmod +x tool
  ln -s a link; hg commit -qAm base; hg copy a twin; change d/b second`;

transcriptTest(
  "status compares any two versions, in any format",
  `${FILES}
  hg remove a; rm tool; echo more >> d/b; mkdir u; touch u/1 u/2 new x.o; hg add new; echo 'o$' > .hgignore
  hg status -A; hg status --rev 0 -C; hg status --change 1 -v; hg status --rev 1 --rev 0
  hg status -0 -mn | tr '\\0' '|'; hg status -Tjson -C --rev 0 twin
  hg status -t u; hg status -A -t cu; hg status -q; hg status d
  (cd d; hg status; hg status .; hg status --config commands.status.relative=1 -mr)
  hg status --rev 'wdir()' --rev 0; hg status --color=debug -mard
  hg status --rev 0 --change 1 # refused
  hg status --rev 0 -t u # refused
  hg status -t x # refused`,
);

transcriptTest(
  "files, locate, manifest and cat show what is tracked",
  `${FILES}
  hg files -v; hg files -r 0 -T '{path} {size} {flags}\\n' d; hg files -0 -X d | tr '\\0' '|'; hg files nothing
  hg locate; hg locate -r 0 -f b; hg locate -0 'glob:t*' | tr '\\0' '|'; hg locate nothing
  hg manifest -v; hg manifest --debug -r 0; hg manifest --all; hg manifest 0 -Tjson
  hg manifest --all -r 0 # refused
  hg manifest 0 -r 1 # refused
  hg cat -r 0 d; hg cat -T '{path}: {data}' a d/b; hg cat -r 'wdir()' a; hg cat nothing
  hg cat -r 0 -o 'out/%d/%s-%R-%h-%b%%' d; find out -type f | sort
  hg cat -o '%z' a # refused`,
);

transcriptTest(
  "the working copy's records can be listed, completed and rebuilt",
  `${FILES}
  hg rename a moved; touch new; hg add new; hg debugdirstate --no-dates | cut -c1-5,37-
  hg debugpathcomplete; hg debugpathcomplete -f d; hg debugpathcomplete -a; hg debugpathcomplete -r; hg debugpathcomplete -n t
  hg debugrebuilddirstate --minimal; hg status -C
  hg debugrebuilddirstate -r 0; hg status; hg id -n
  hg debugsetparents 1 0; hg id -n; hg debugpathcopies 0 1; hg debugrename twin d/b
  hg debugwalk -I d -X d/e; hg debugwalk a nothing 'glob:t*' 're:.*c$' rootfilesin:d
  hg bookmark mark; hg tag -l main; hg debugnamecomplete; hg debugnamecomplete ma`,
);

transcriptTest(
  "ignore files combine syntaxes, includes and the rules of subfolders",
  `hg init; mkdir -p d/e; touch a.o a.c d/a.o d/x d/e/x x top d/top 'h#sh' user
  printf '%s\\n' 'syntax: glob' '*.o # objects' 'h\\#sh' 'rootglob:top' 'subinclude:d/.ignore' 'syntax: odd' 'include:more' > .hgignore
  echo '^x$' > d/.ignore; echo 're:\\.c$' > more; echo user > .hg/mine
  hg status -ui --config ui.ignore.mine=.hg/mine
  sed -i /odd/d .hgignore; hg debugignore a.o d/a.o x
  rm more; hg status -i
  echo '(' > .hgignore; hg status # refused
  printf 'a.o\\nglob:d/**x\\n' > list; rm .hgignore; hg status listfile:list; hg status -I include:d/.ignore
  hg status listfile:none # refused
  hg status ../outside # refused
  hg status .hg/hgrc # refused`,
);
