"""The routes of events."""

from flask_smorest import Blueprint

blueprint = Blueprint("Events", __name__)
