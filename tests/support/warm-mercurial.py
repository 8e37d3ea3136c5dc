# Loads Mercurial once, and forks for each command. It talks to warm-mercurial.ts in lines of JSON.
import gc
import importlib
import json
import os
import sys
import tempfile

from mercurial import dispatch

MODULES = """bundle2 bundlerepo changegroup commands context debugcommands dirstate exchange hg localrepo logcmdutil
merge repair revset templatefuncs templatekw transaction verify""".split()
for module in MODULES:
    importlib.import_module("mercurial." + module)
for module in sys.argv[1:]:
    importlib.import_module(module)
gc.disable()

requests = os.fdopen(os.dup(0))
replies = os.fdopen(os.dup(1), "w")
# The position of the argument that names the file which changes.
WRITES = {"open": 0, "os.remove": 0, "os.truncate": 0, "os.rename": 1, "os.link": 1, "os.symlink": 1}


def reply(**message):
    print(json.dumps(message), file=replies, flush=True)


def pause_before_writes(folder):
    def audit(event, args):
        if event not in WRITES or (event == "open" and not args[2] & (os.O_WRONLY | os.O_RDWR)):
            return
        subject = args[WRITES[event]]
        path = folder + "/(open file)" if isinstance(subject, int) else os.path.abspath(os.fsdecode(subject))
        if path.startswith(folder + "/"):
            reply(call=event.replace("os.", ""), path=path)
            requests.readline()

    sys.addaudithook(audit)


def become_mercurial(request, streams):
    for number, stream in enumerate(streams):
        os.dup2(stream.fileno(), number)
    os.chdir(request["cwd"])
    os.environ.update(request["env"])
    if request.get("watch"):
        pause_before_writes(request["watch"])
    status = dispatch.dispatch(dispatch.request([os.fsencode(word) for word in request["args"]]))
    sys.stdout.flush()
    os._exit((status or 0) & 255)


def text_of(stream):
    stream.seek(0)
    return stream.read().decode(errors="replace")


for line in iter(requests.readline, ""):
    with open(os.devnull) as nothing, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        child = os.fork()
        if child == 0:
            try:
                become_mercurial(json.loads(line), [nothing, out, err])
            except BaseException:
                sys.excepthook(*sys.exc_info())
            os._exit(254)
        exit_code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        reply(exitCode=exit_code, stdout=text_of(out), stderr=text_of(err))
