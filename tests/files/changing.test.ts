import { transcriptTest } from "../support/compare.ts";

const FILES = "hg init; mkdir d; seq 20 > a; echo b > b; echo c > d/c; echo e > d/e; hg commit -qAm base";

transcriptTest(
  "copy and rename refuse to overwrite, and record what was done by hand",
  `${FILES}
  hg copy # refused
  hg copy a # refused
  hg copy a b nowhere # refused
  hg copy nothing x # refused
  touch unknown; hg copy unknown x # refused
  hg copy a unknown; hg copy a b; hg rename -f a b; hg status -C; hg revert -qa --no-backup
  hg copy -n -v a x; hg copy -A a absent; cp a x; hg copy -A a x; hg copy --forget x; hg copy --forget b
  hg rename x y; hg rename 'glob:d/*' .; hg status -C; hg revert -qa --no-backup; rm c e y
  mkdir t; echo other > t/c; hg add t; hg copy d/c t/c d/../t; hg rename d t; hg rename t/d d; hg status -C
  hg remove b; hg copy b z # refused
  rm a; hg rename a z; hg status -C`,
);

transcriptTest(
  "a copy can be recorded in a changeset afterwards",
  `${FILES}
  cp a twin; cp b other; hg commit -qAm copies
  hg copy -A --at-rev . a twin; hg status --change . -C; hg id
  hg copy -A --at-rev . a b other # refused
  hg copy -A --at-rev . nothing twin # refused
  hg copy -A --at-rev . a nothing # refused
  hg copy --forget --at-rev . twin; hg status --change . -C`,
);

transcriptTest(
  "remove and forget keep files that would be lost",
  `${FILES}
  hg remove # refused
  hg forget # refused
  echo more >> a; touch new unknown; hg add new; rm b
  hg remove a new unknown; hg remove -A a; hg remove -Av; hg remove -n d; hg status
  hg remove -f a new; hg remove -Af d/c; hg status; ls . d
  hg revert -qa; hg forget -n d; answer 'y n' forget -i d; answer '? s' forget -i a b; answer a forget -i a b; hg status
  hg forget unknown; hg add a b d/c; hg add -n; hg add -v new; hg add a; hg status
  mkdir u; touch u/f; hg remove u; hg addremove -n; hg addremove -s 101 # refused
  hg addremove -s x # refused
  hg addremove nothing u; hg status`,
);

transcriptTest(
  "revert handles every state of a file, a date, and chosen hunks",
  `${FILES}
  hg revert # refused
  sed -i 's/^1$/one/' a; hg remove b; echo n > n; hg commit -qAm second -d '100000 0'
  hg revert -r 0 # refused
  echo x >> a; hg revert # refused
  hg revert -r 0 -d 1970 a # refused
  hg revert -n -a -r 0; hg revert -d '<1970-01-02' -a; hg status
  hg revert -a; rm *.orig; hg status; hg revert a; touch u; hg revert u
  echo x >> a; hg revert -v a --config ui.origbackuppath=.hg/saved; ls .hg/saved
  sed -i 's/^2$/two/; s/^19$/nineteen/' a; hg add u; hg remove n
  answer 'y y y y n y y' revert -i -a; hg status; hg diff --nodates a
  hg revert -qaC; rm -f *.orig u; answer 'y y y y' revert -i -r 0 -a; hg status
  hg update -qC 0; rm -f *.orig n; change d/c other; hg merge -q; hg revert -a # refused
  hg revert -r . a; hg status`,
);

transcriptTest(
  "purge removes only what it is told to",
  `${FILES}
  mkdir -p empty/inner u; touch u/f x.o; echo 'o$' > .hgignore; hg add .hgignore
  for flag in '' --all -i --dirs; do hg purge --no-confirm -p $flag; done; hg purge --no-confirm -0 --files | tr '\\0' '|'
  hg purge --all -i # refused
  answer n purge # refused
  answer y purge --files; answer y purge --all -v; ls -A`,
);
