# Usage: forked-mercurial.py HG FOLDER OWNER [MODULE]...
# Loads Mercurial once, writes FOLDER/hg, and goes into the background until the process OWNER has ended.
# FOLDER/hg hands its arguments, environment and streams to a fork of this process.
import gc
import importlib
import marshal
import os
import shutil
import signal
import socket
import sys
import time
import traceback

import hgdemandimport
from mercurial import dispatch, pycompat
from mercurial.utils import procutil

MODULES = """bundle2 bundlerepo changegroup commands context debugcommands dirstate exchange fileset hg localrepo
logcmdutil merge repair revset shelve strip templatefuncs templatekw transaction verify""".split()
# Mercurial reads these while it loads, so a command that has others needs a process of its own.
SETTLED = {name: os.getenv(name) for name in "HGENCODING HGENCODINGMODE HGENCODINGAMBIGUOUS LC_ALL".split()}

hg, folder, owner, *preloaded = sys.argv[1:]
address = folder + "/socket"
CLIENT = f"""
import _socket, marshal, posix, sys
if any(posix.environ.get(name.encode()) != (value and value.encode()) for name, value in {SETTLED}.items()):
    posix.execv({hg!r}, [{hg!r}, *sys.argv[1:]])
server = _socket.socket(_socket.AF_UNIX)
server.connect({address!r})
streams = b"".join(number.to_bytes(4, sys.byteorder) for number in (0, 1, 2, posix.open(".", 0)))
server.sendmsg([b"."], [(_socket.SOL_SOCKET, _socket.SCM_RIGHTS, streams)])
server.sendall(marshal.dumps((sys.argv[1:], posix.environ, posix.umask(0))))
posix._exit((server.recv(1) or b"\\xff")[0])
"""


def run_command(client):
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    *streams, cwd = socket.recv_fds(client, 1, 4)[1]
    args, environment, umask = marshal.load(client.makefile("rb"))
    os.chdir(cwd)
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.umask(umask)
    os.environb.clear()
    os.environb.update(environment)
    time.tzset()
    sys.argv[:] = [hg, *args]
    pycompat.sysargv[:] = map(os.fsencode, sys.argv)
    procutil._sethgexecutable(os.fsencode(hg))
    try:
        dispatch.run()
    except SystemExit as end:
        return end.code
    except BaseException:
        traceback.print_exc()
        return 1


for module in MODULES:
    importlib.import_module("mercurial." + module)
for module in preloaded:
    importlib.import_module(module)
hgdemandimport.enable()
gc.disable()

listener = socket.socket(socket.AF_UNIX)
listener.bind(address)
listener.listen()
listener.settimeout(1)
with open(folder + "/client.py", "w") as script:
    script.write(CLIENT)
with open(folder + "/hg", "w") as script:
    script.write(f"#!/bin/sh\nexec '{sys.executable}' -IS '{folder}/client.py' \"$@\"\n")
os.chmod(folder + "/hg", 0o755)
if os.fork():
    os._exit(0)
# Python's streams began as pipes, so they never seek, whatever a command puts in their place.
for number in range(3):
    os.dup2(os.open(os.devnull, os.O_RDWR), number)

signal.signal(signal.SIGCHLD, signal.SIG_IGN)
try:
    while True:
        try:
            client = listener.accept()[0]
        except socket.timeout:
            os.kill(int(owner), 0)
            continue
        if os.fork() == 0:
            try:
                status = run_command(client)
                sys.stdout.flush()
                client.send(bytes([status]))
            finally:
                os._exit(0)
        client.close()
finally:
    shutil.rmtree(folder)
