"""`keelroom serve --demo`: a made-up sea and made-up traffic, around the present time."""

from service.desk.demo.sea import adjusted
from service.desk.demo.traffic import advance, fill

__all__ = ["adjusted", "advance", "fill"]
