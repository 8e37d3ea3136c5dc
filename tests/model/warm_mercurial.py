"""A warm Mercurial: reads repositories in this process, and runs each command in a fork of it.

Requests and answers are JSON, one on each line.
"""
import gc
import importlib
import json
import os
import pkgutil
import signal
import sys
import tempfile
import traceback

os.environ.update(HGRCPATH="", HGENCODING="utf-8")

import mercurial
from mercurial import dispatch, hg, mergestate, ui, verify

UNWANTED = ("win", "scmwindows", "hgweb", "cffi", "pure", "thirdparty", "testing", "py2", "__")
EXTENSIONS = "absorb amend histedit mq rebase share split strip transplant uncommit".split()
modules = ["mercurial." + m.name for m in pkgutil.iter_modules(mercurial.__path__) if not m.name.startswith(UNWANTED)]
for module in modules + ["hgext." + name for name in EXTENSIONS]:
    try:
        importlib.import_module(module)
    except ImportError:
        pass
gc.freeze()

reader = ui.ui.load()
reader.setconfig(b"ui", b"quiet", b"yes")
reader.setconfig(b"ui", b"timeout", b"1")
reader.setconfig(b"storage", b"dirstate-v2.slow-path", b"allow")
reader.setconfig(b"experimental", b"evolution", b"all")
contents_by_node = {}


def text(data):
    return data.decode("utf-8", "replace")


def files_of(changeset, inner=None):
    """With the files of the subrepository's recorded revision."""
    files = {text(path): text(changeset[path].data()) for path in changeset}
    if inner is not None and ".hgsubstate" in files:
        recorded = inner[bytes.fromhex(files[".hgsubstate"][:40])]
        files.update(("sub/" + path, data) for path, data in files_of(recorded).items())
    return files


def contents(changeset, inner):
    if changeset.node() not in contents_by_node:
        if len(contents_by_node) > 5000:
            contents_by_node.clear()
        contents_by_node[changeset.node()] = {
            "id": text(changeset.hex()),
            "parents": [text(parent.hex()) for parent in changeset.parents() if parent.rev() >= 0],
            "message": text(changeset.description()),
            "user": text(changeset.user()),
            "branch": text(changeset.branch()),
            "files": files_of(changeset, inner),
        }
    return contents_by_node[changeset.node()]


def checkout(repo, source):
    bookmarks = (source if b"bookmarks" in repo.vfs.tryread(b"shared") else repo)._bookmarks
    active = repo.vfs.tryread(b"bookmarks.current")
    dirstate = repo.dirstate
    # Asked for directly, since the repository would hide a parent that it does not have.
    parents = [node.hex() for node in dirstate._map.parents() if node != repo.nullid]
    merge = mergestate.mergestate.read(repo)
    return {
        "parents": parents,
        "branch": text(dirstate.branch()),
        "bookmarks": {text(name): node.hex() for name, node in sorted(bookmarks.items())},
        "active": text(active) if active in bookmarks else "",
        "tracked": sorted(text(path) for path, item in dirstate.items() if item.tracked),
        "inParent": sorted(text(path) for path, item in dirstate.items() if item.p1_tracked),
        "copies": {text(to): text(source) for to, source in sorted(dirstate.copies().items())},
        "unresolved": sorted(text(path) for path in merge.unresolved()),
    }


def with_inner(outer, inner):
    if inner is None:
        return outer
    own = checkout(inner, inner)
    return dict(outer, tracked=outer["tracked"] + ["sub/" + path for path in own["tracked"]], inner=own)


def read(request):
    repos = [hg.repository(reader, root.encode()).unfiltered() for root in request["roots"]]
    repo = repos[0]
    has_inner = os.path.isdir(repo.wjoin(b"sub/.hg"))
    inner = hg.repository(reader, repo.wjoin(b"sub")).unfiltered() if has_inner else None
    damage = ""
    for each in [repo] + [inner] * has_inner if request["verify"] else []:
        each.ui.pushbuffer(error=True)
        failed = verify.verifier(each).verify()
        output = text(each.ui.popbuffer())
        damage += output if failed else ""
    changesets = [repo[rev] for rev in repo] if not damage else []
    return {
        "damage": damage,
        "changesets": [dict(contents(c, inner), rev=c.rev(), phase=c.phase(), obsolete=c.obsolete()) for c in changesets],
        "checkouts": [with_inner(checkout(each, repo), inner) for each in repos],
        "innerTexts": [data for rev in inner for data in files_of(inner[rev]).values()] if has_inner else [],
    }


def read_or_complain(request):
    try:
        return read(request)
    except Exception:
        return {"damage": traceback.format_exc(), "changesets": [], "checkouts": [], "innerTexts": []}


def run(request):
    files = [tempfile.TemporaryFile(dir=request["env"]["TMPDIR"]) for _ in range(3)]
    streams = [file.fileno() for file in files]
    os.pwrite(streams[0], request["input"].encode(), 0)
    child = os.fork()
    if child == 0:
        try:
            # Some of its commands never end.
            signal.setitimer(signal.ITIMER_VIRTUAL, 5)
            for number, stream in enumerate(streams):
                os.dup2(stream, number)
            os.chdir(request["cwd"])
            os.environ.clear()
            os.environ.update(request["env"])
            status = dispatch.dispatch(dispatch.request([word.encode() for word in request["args"]]))
            sys.stdout.flush()
            os._exit((status or 0) & 255)
        except BaseException:
            traceback.print_exc()
        os._exit(255)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    stdout, stderr = (text(os.pread(stream, 1 << 20, 0)) for stream in streams[1:])
    for file in files:
        file.close()
    return {"exitCode": status, "stdout": stdout, "stderr": stderr}


# The standard streams are left unused, so that a fork finds nothing in their buffers.
answers = os.fdopen(os.dup(1), "w")
for line in os.fdopen(os.dup(0)):
    request = json.loads(line)
    answer = run(request) if "args" in request else read_or_complain(request)
    print(json.dumps(answer), file=answers, flush=True)
