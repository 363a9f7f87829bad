"""JupyterHub for one class, in which each person has an account on this machine."""

c = get_config()  # noqa: F821

# Only this machine can reach it. Put a web server with HTTPS in front of this address.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

c.Authenticator.admin_users = {"teacher"}
c.LocalAuthenticator.allowed_groups = {"students"}

c.Spawner.cmd = ["/opt/ratestd/bin/jupyterhub-singleuser"]
c.Spawner.default_url = "/lab"
c.Spawner.environment = {"PATH": "/opt/ratestd/bin:/usr/bin:/bin", "OPENBLAS_NUM_THREADS": "1"}
c.Spawner.start_timeout = c.Spawner.http_timeout = 300  # a whole class may sign in at once
