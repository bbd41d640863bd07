"""Keelroom's service. Apart from `service.app.create_app`, its modules are internal: use the routes or the commands."""

__version__ = "1.1.0"
