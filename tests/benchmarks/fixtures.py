"""fixtures.py history|wide|sparse hg|git FOLDER CHANGESETS FILES STACK

Writes one of the benchmark's repositories from a fixed seed: with Mercurial's own library, or the same history
through git fast-import. `main` is public, and `stack` is a draft line that merges with it without conflicts.
"""

import hashlib
import random
import subprocess
import sys

FORK_DEPTH = 200
chance = random.Random(7)
WORDS = ["".join(chance.choices("etaoinshrdlucmfwp", k=chance.randint(2, 9))) for _ in range(3000)]


def line():
    indent = "  " * chance.randint(0, 3)
    return (indent + " ".join(chance.choices(WORDS, k=chance.randint(2, 8))) + "\n").encode()


def path_of(number):
    return b"src/m%d/p%d/f%d.c" % (number // 500, number // 20 % 25, number)


def details(number):
    """The message, the user and the time. Past the last date that Mercurial takes, changesets come faster."""
    time = 1_500_000_000 + min(number * 600, 500_000_000 + number * 60)
    return b"change %d: " % number + line().strip(), b"Dev %d <dev%d@example.org>" % (number % 40, number % 40), time


class MercurialWriter:
    def __init__(self, folder):
        from mercurial.utils import hashutil

        # These change nothing that is written, and save most of the time at large sizes: SHA-1 without the search
        # for collisions, texts that compare as bytes, and no phases to work out after each commit.
        hashutil.sha1 = hashlib.sha1
        from mercurial import hg, ui, util

        util.buffer = lambda data, start=0, length=None: bytes(data[start : None if length is None else start + length])
        self.repo = hg.repository(ui.ui.load(), folder.encode(), create=True)
        self.repo.ui.setconfig(b"phases", b"new-commit", b"public")

    def write(self, fill):
        from mercurial import phases

        with self.repo.wlock(), self.repo.lock(), self.repo.transaction(b"fill") as transaction:
            heads = fill(self.commit)
            drafts = [each.node() for each in self.repo.set(b"roots(not ::%n)", heads[b"main"])]
            phases.retractboundary(self.repo, transaction, phases.draft, drafts)
            self.repo._bookmarks.applychanges(self.repo, transaction, list(heads.items()))

    def commit(self, parent, files, number):
        from mercurial import context

        message, user, time = details(number)

        def read(repo, changeset, path):
            return context.memfilectx(repo, changeset, path, b"".join(files[path]))

        return context.memctx(self.repo, [parent, None], message, sorted(files), read, user, b"%d 0" % time).commit()

    def commit_unread(self, parent, paths, number):
        """Adds files to the manifest, and gives them no history. That spares the disk a revlog for each."""
        from mercurial import metadata

        repo, transaction = self.repo, self.repo.currenttransaction()
        message, user, time = details(number)
        base = repo[parent].manifestctx()
        manifest = base.copy()
        entries = manifest.read()
        for path in paths:
            entries[path] = hashlib.sha1(path).digest()
        node = manifest.write(transaction, len(repo), base.node(), repo.nullid, paths, [])
        files = metadata.ChangingFiles(touched=paths)
        return repo.changelog.add(node, files, message, transaction, parent, repo.nullid, user, b"%d 0" % time)


class GitWriter:
    def __init__(self, folder):
        subprocess.run(["git", "init", "--quiet", "--initial-branch=main", folder], check=True)
        self.importer = subprocess.Popen(["git", "-C", folder, "fast-import", "--quiet"], stdin=subprocess.PIPE)

    def write(self, fill):
        for name, mark in fill(self.commit).items():
            self.importer.stdin.write(b"reset refs/heads/%s\nfrom :%d\n" % (name, mark))
        self.importer.stdin.close()
        if self.importer.wait() != 0:
            sys.exit("git fast-import failed")

    def commit(self, parent, files, number):
        message, user, time = details(number)
        send = self.importer.stdin.write
        send(b"commit refs/heads/main\nmark :%d\ncommitter %s %d +0000\n" % (number + 1, user, time))
        send(b"data %d\n%s\n" % (len(message), message) + (b"from :%d\n" % parent if parent else b""))
        for path, lines in files.items():
            contents = b"".join(lines)
            send(b"M 644 inline %s\ndata %d\n%s\n" % (path, len(contents), contents))
        return number + 1


def edit(tree, lowest, highest):
    """Replaces two lines in about three files. The first files change most."""
    paths = sorted({path_of(int(len(tree) * chance.random() ** 3)) for _ in range(3)})
    for path in paths:
        at = chance.randint(lowest, highest)
        tree[path] = tree[path][:at] + [line(), line()] + tree[path][at + 2 :]
    return {path: tree[path] for path in paths}


def history(commit, changesets, files, stack):
    tree = {path_of(number): [line() for _ in range(200)] for number in range(files)}
    main = commit(None, tree, 0)
    for number in range(1, changesets):
        if number == max(changesets - FORK_DEPTH, 1):
            top, forked = main, dict(tree)
        main = commit(main, edit(tree, 0, 150), number)
    for number in range(changesets, changesets + stack):
        top = commit(top, edit(forked, 170, 195), number)
    return {b"main": main, b"stack": top}


def wide(commit, _changesets, files, _stack):
    return {b"main": commit(None, {path_of(number): [line() for _ in range(20)] for number in range(files)}, 0)}


def sparse(commit, changesets, files, stack):
    """Only the first thousand files, which are src/m0 and src/m1, ever change."""
    tree = {path_of(number): [line() for _ in range(200)] for number in range(1000)}
    unread = sorted(path_of(number) for number in range(len(tree), files))
    main = top = writer.commit_unread(commit(None, tree, 0), unread, 1)
    forked = dict(tree)
    for number in range(2, changesets):
        main = commit(main, edit(tree, 0, 150), number)
    for number in range(changesets, changesets + stack):
        top = commit(top, edit(forked, 170, 195), number)
    return {b"main": main, b"stack": top}


kind, program, folder, *sizes = sys.argv[1:]
writer = {"hg": MercurialWriter, "git": GitWriter}[program](folder)
writer.write(lambda commit: {"history": history, "wide": wide, "sparse": sparse}[kind](commit, *map(int, sizes)))
