"""gunicorn --config python:listbuilder.gunicorn_config --bind ADDRESS

It is in the package so that an upgrade renews it. Options on the command line override it.
"""

import os

wsgi_app = "listbuilder.wsgi:application"
preload_app = True

# Each thread may hold one connection, and PostgreSQL allows 100 unless told otherwise.
workers = min(max(os.cpu_count() or 1, 2), 12)
worker_class = "gthread"
threads = 4

# An access log would hold the members' personal links.
accesslog = None
loglevel = "warning"
control_socket_disable = True
