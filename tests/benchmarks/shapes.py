"""shapes.py SHAPE FOLDER SIZE

Writes a repository that is large in one unusual way, with Mercurial's own library. In each, `main` is public and
`stack` is a draft line that forks just below it.
"""

import random
import sys

from mercurial import context, hg, node, phases, ui

shape, folder, size = sys.argv[1], sys.argv[2], int(sys.argv[3])
chance = random.Random(7)
repo = hg.repository(ui.ui.load(), folder.encode(), create=True).unfiltered()
repo.ui.setconfig(b"phases", b"new-commit", b"public")
bookmarks = {}
private = []
# Mercurial tries every sibling as a base for a text that is too short for a delta to pay.
PADDING = b"".join(b"line %d\n" % number for number in range(100))
QUIET_FILES = {b"quiet%s" % (b"%d" % number if number else b""): PADDING for number in range(20)}


def commit(parents, files, branch=b"default", copies={}):
    """A file without contents is removed."""

    def read(repo, changeset, path):
        return files[path] and context.memfilectx(repo, changeset, path, files[path], copysource=copies.get(path))

    number = len(repo)
    parents = (parents + [None])[:2]
    date = b"%d 0" % (1_500_000_000 + number)
    return context.memctx(repo, parents, b"change %d" % number, sorted(files), read, b"test", date, branch=branch).commit()


def change(*parents, branch=b"default"):
    return commit(list(parents), {b"busy": b"first\n%d\n" % len(repo) + PADDING}, branch)


def line(top):
    ids = [top]
    for _ in range(size):
        ids.append(change(ids[-1]))
    return ids


def heads(root):
    private.extend(change(root) for _ in range(size))
    return change(root)


def branches(root):
    for number in range(size):
        change(root, branch=b"branch-%d" % number)
    return change(root)


def names(root):
    ids = line(root)
    bookmarks.update((b"mark-%d" % number, id) for number, id in enumerate(ids))
    tags = b"".join(b"%s tag-%d\n" % (node.hex(id), number) for number, id in enumerate(ids))
    return commit([ids[-1]], {b".hgtags": tags})


def merges(root):
    tips = [change(root) for _ in range(20)]
    for _ in range(size):
        first, second = chance.sample(range(len(tips)), 2)
        tips[first] = change(tips[first], tips[second])
    top = tips[0]
    for other in tips[1:]:
        top = change(top, other)
    return top


def ignores(root):
    rules = [(b"*.ext%d", b"build%d/", b"**/gen%d/*.o", b"re:^cache%d.*")[rule % 4] % rule for rule in range(size)]
    files = {b"src/m%d/f%d" % (number % 50, number): b"text\n" for number in range(500)}
    return commit([root], {b".hgignore": b"syntax: glob\n" + b"\n".join(rules) + b"\n", **files})


def renames(root):
    """One flat folder. The stack forks before `main` moves all of it."""
    return commit([root], {b"old/f%d" % number: b"%d\n" % number for number in range(size)})


def plan(root):
    return change(root)


def tip_of_main(fork):
    if shape != "renames":
        return change(fork)
    moves = {b"new/f%d" % number: b"old/f%d" % number for number in range(size)}
    moved = {path: b"%s\n" % path[5:] for path in moves}
    return commit([fork], {**moved, **dict.fromkeys(moves.values())}, copies=moves)


with repo.wlock(), repo.lock(), repo.transaction(b"fill") as transaction:
    fork = globals()[shape](commit([None], {b"busy": b"first\n" + PADDING, **QUIET_FILES}))
    bookmarks[b"main"] = tip_of_main(fork)
    stack = [fork]
    for number in range(size // 10 if shape == "plan" else 5):
        stack.append(commit([stack[-1]], {b"work/f%d" % (number % 100): b"%d\n" % number}))
    bookmarks[b"stack"] = stack[-1]
    bookmarks[b"base"] = stack[1]
    phases.retractboundary(repo, transaction, phases.draft, private + [stack[1]])
    repo._bookmarks.applychanges(repo, transaction, list(bookmarks.items()))
