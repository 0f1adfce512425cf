"""Serves FOLDER as the bucket "data" on loopback, checking signatures, and writes keys to FILE: FOLDER PORT FILE."""

import json
import sys
from pathlib import Path

from moto import settings
from moto.core import DEFAULT_ACCOUNT_ID as ACCOUNT
from moto.iam.models import iam_backends
from moto.moto_server.werkzeug_app import DomainDispatcherApplication, create_backend_app
from moto.s3.models import s3_backends
from moto.sts.models import sts_backends
from werkzeug.serving import run_simple

folder, port, keys_file = sys.argv[1:]

s3 = s3_backends[ACCOUNT]["aws"]
s3.create_bucket("data", "us-east-1")
s3.put_object("data", "odd/", b"")
for file in Path(folder).rglob("*"):
    if file.is_file():
        s3.put_object("data", str(file.relative_to(folder)), file.read_bytes())

iam = iam_backends[ACCOUNT]["aws"]
policy = json.dumps({"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": "s3:*", "Resource": "*"}]})
iam.create_user("us-east-1", "ann")
iam.put_user_policy("ann", "all", policy)
key = iam.create_access_key("ann")
role = iam.create_role("reader", "{}", "/", None, "", [], "3600")
iam.put_role_policy("reader", "all", policy)
session = sts_backends[ACCOUNT]["aws"].assume_role("us-east-1", "test", role.arn, None, 3600, None)

Path(keys_file).write_text(
    json.dumps(
        {
            "lasting": {"access_key_id": key.access_key_id, "secret_access_key": key.secret_access_key},
            "temporary": {
                "access_key_id": session.access_key_id,
                "secret_access_key": session.secret_access_key,
                "session_token": session.session_token,
            },
        }
    )
)
settings.INITIAL_NO_AUTH_ACTION_COUNT = 0
run_simple("127.0.0.1", int(port), DomainDispatcherApplication(create_backend_app), threaded=True)
