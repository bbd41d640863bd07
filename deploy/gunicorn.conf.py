"""For `gunicorn -c deploy/gunicorn.conf.py`: the settings that `keelroom serve` uses. Add your own below."""

import os

from service.serving import gunicorn_settings

globals().update(gunicorn_settings())

wsgi_app = "service.app:create_app()"
bind = f"{os.environ.get('KEELROOM_HOST', '127.0.0.1')}:{os.environ.get('KEELROOM_PORT', '8000')}"
