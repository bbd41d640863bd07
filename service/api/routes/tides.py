"""The routes of tides."""

from flask_smorest import Blueprint

blueprint = Blueprint("Tides", __name__)
