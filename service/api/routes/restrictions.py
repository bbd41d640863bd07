"""The routes of restrictions."""

from flask_smorest import Blueprint

blueprint = Blueprint("Restrictions", __name__)
