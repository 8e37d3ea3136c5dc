"""A disk that behaves as macOS's do: it ignores case and Unicode form.

    folding-disk.py STORAGE MOUNT [--decompose]

With --decompose it keeps names decomposed, as HFS+ does. Otherwise it keeps them as they were first written, as APFS
does. In STORAGE a file is under its folded name, and a table has the spelling to show.
"""
import os
import sys
import unicodedata

import fusepy

STAT_FIELDS = "ino mode nlink uid gid size".split()
TIME_FIELDS = "atime mtime ctime".split()


def folded(path):
    return unicodedata.normalize("NFD", path).casefold()


class FoldingDisk(fusepy.Operations):
    use_ns = True

    def __init__(self, storage, decomposes):
        self.storage = storage
        self.decomposes = decomposes
        self.spellings = {}

    def stored(self, path):
        return self.storage + folded(path)

    def key(self, folder, name):
        # By the folder's inode, so that its entries follow when it is renamed.
        return os.stat(self.stored(folder)).st_ino, folded(name)

    def naming(self, path, create):
        result = create(self.stored(path))
        folder, name = os.path.split(path)
        self.spellings[self.key(folder, name)] = unicodedata.normalize("NFD", name) if self.decomposes else name
        return result

    def readdir(self, path, handle):
        return [".", "..", *(self.spellings[self.key(path, name)] for name in os.listdir(self.stored(path)))]

    def getattr(self, path, handle=None):
        stats = os.fstat(handle) if path is None else os.lstat(self.stored(path))
        times = {f"st_{name}": getattr(stats, f"st_{name}_ns") for name in TIME_FIELDS}
        return {f"st_{name}": getattr(stats, f"st_{name}") for name in STAT_FIELDS} | times

    def create(self, path, mode, info=None):
        return self.naming(path, lambda stored: os.open(stored, os.O_RDWR | os.O_CREAT, mode))

    def mkdir(self, path, mode):
        self.naming(path, lambda stored: os.mkdir(stored, mode))

    def symlink(self, path, target):
        self.naming(path, lambda stored: os.symlink(target, stored))

    def link(self, path, existing):
        self.naming(path, lambda stored: os.link(self.stored(existing), stored))

    def rename(self, old, new):
        self.naming(new, lambda stored: os.rename(self.stored(old), stored))

    def unlink(self, path):
        os.unlink(self.stored(path))

    def rmdir(self, path):
        os.rmdir(self.stored(path))

    def readlink(self, path):
        return os.readlink(self.stored(path))

    def chmod(self, path, mode):
        os.chmod(self.stored(path), mode)

    def utimens(self, path, times=None):
        os.utime(self.stored(path), **({"ns": times} if times else {}), follow_symlinks=False)

    def truncate(self, path, size, handle=None):
        os.truncate(self.stored(path) if handle is None else handle, size)

    def open(self, path, flags):
        # The kernel gives the position of an append.
        return os.open(self.stored(path), flags & ~os.O_APPEND)

    def read(self, path, size, position, handle):
        return os.pread(handle, size, position)

    def write(self, path, data, position, handle):
        return os.pwrite(handle, data, position)

    def release(self, path, handle):
        os.close(handle)


# The kernel must remember nothing, since it does not know that two spellings are one file.
fusepy.FUSE(
    FoldingDisk(os.path.abspath(sys.argv[1]), "--decompose" in sys.argv),
    sys.argv[2],
    foreground=True,
    nothreads=True,
    use_ino=True,
    attr_timeout=0,
    entry_timeout=0,
    negative_timeout=0,
)
