"""Serves a folder on loopback: ROOT PORT [PEM].

With PEM it requires TLS, and that certificate of the client too.
Reading a file whose name begins with "cut" fails after its first block."""

import os
import sys

from OpenSSL import SSL
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.filesystems import AbstractedFS
from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler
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


root, port, *pem = sys.argv[1:]


class Handler(TLS_FTPHandler if pem else FTPHandler):
    authorizer = DummyAuthorizer()
    abstracted_fs = Files
    use_sendfile = False
    auth_failed_timeout = 0.01


if pem:
    Handler.tls_control_required = Handler.tls_data_required = True
    Handler.ssl_context = context = SSL.Context(SSL.TLS_SERVER_METHOD)
    context.use_certificate_chain_file(*pem)
    context.use_privatekey_file(*pem)
    context.load_verify_locations(*pem)
    context.set_session_id(b"ftps")
    context.set_verify(SSL.VERIFY_PEER | SSL.VERIFY_FAIL_IF_NO_PEER_CERT)

Handler.authorizer.add_user("ann", "ftp-secret", root, perm="elradfmw")
FTPServer(("127.0.0.1", int(port)), Handler).serve_forever()
