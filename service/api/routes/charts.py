"""The routes of charts."""

from flask_smorest import Blueprint

blueprint = Blueprint("Charts", __name__)
