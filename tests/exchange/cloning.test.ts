import { transcriptTest } from "../support/compare.ts";

const SOURCE = `hg init a; cd a; change f base; hg branch -q side; change g side; hg bookmark -i mark
  hg update -q default; change f top; cd ..`;

transcriptTest(
  "clone checks out what it is asked for, and refuses a place that is taken",
  `${SOURCE}
  hg clone -u mark a b; hg -R b bookmarks; hg clone -b side a c; hg -R c heads -q; hg clone 'a#side' d; hg -R d branch
  hg -R a bookmark -r 0 @; hg clone a e; hg clone a e # refused
  touch file; hg clone a file # refused
  hg clone -U -u 0 a x # refused
  hg clone nothing x # refused
  hg clone -r nothing a x # refused
  hg clone a '' # refused
  hg init a # refused
  ls`,
);

transcriptTest(
  "clones of one project share a pool",
  `${SOURCE}
  hg clone -r 0 a b; hg clone a c; hg -R b log -T '{desc} '; hg -R c bookmarks; ls pool
  hg init empty; hg clone empty d
  hg clone -q a e --config share.poolnaming=remote; ls pool
  hg clone a x --config share.poolnaming=odd # refused`,
  "[extensions]\nshare =\n[share]\npool = ~/work/pool\n",
);

transcriptTest(
  "bundles hold what they are asked for, and say what they are",
  `${SOURCE}; cd a
  hg bundle --base 0 -r side ../side.hg; hg debugbundle ../side.hg | grep '^ '; hg bundle --base tip -r tip ../none.hg
  for type in none-v1 gzip bzip2-v1; do hg bundle -qa -t $type ../all.hg; head -c 6 ../all.hg | tr -d '\\0'; echo; done
  hg debugbundle --spec ../all.hg
  for type in odd gzip-v9 odd-v2 zstd-v1; do hg bundle -a -t $type ../x.hg; done # refused
  hg bundle --base 0 ../x.hg ../elsewhere # refused
  hg init ../b; hg -R ../b unbundle ../side.hg # refused
  hg -R ../b unbundle f # refused
  hg -R ../b unbundle -u ../all.hg; hg clone ../all.hg ../c
  hg debugcreatestreamclonebundle ../stream.hg > /dev/null; hg -R ../b unbundle ../stream.hg # refused
  hg -R ../b debugapplystreamclonebundle ../stream.hg # refused
  hg init ../d; hg -R ../d debugapplystreamclonebundle -q ../stream.hg; hg -R ../d log -T '{desc} '`,
);
