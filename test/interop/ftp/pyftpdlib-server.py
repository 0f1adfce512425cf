"""Serves a folder on loopback: ROOT PORT. Reading a file whose name begins with "cut" fails after its first block."""

import os
import sys

from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.filesystems import AbstractedFS
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.servers import FTPServer


class FailingFile:
    def __init__(self, file):
        self.file = file

    def read(self, size):
        if self.file.tell() > 0:
            raise OSError(5, "Input/output error")
        return self.file.read(size)

    def __getattr__(self, name):
        return getattr(self.file, name)


class Files(AbstractedFS):
    def open(self, filename, mode):
        file = super().open(filename, mode)
        return FailingFile(file) if os.path.basename(filename).startswith("cut") else file


class Handler(FTPHandler):
    authorizer = DummyAuthorizer()
    abstracted_fs = Files
    use_sendfile = False
    auth_failed_timeout = 0.01


root, port = sys.argv[1:]
Handler.authorizer.add_user("ann", "ftp-secret", root, perm="elradfmw")
FTPServer(("127.0.0.1", int(port)), Handler).serve_forever()
