"""What all tables share."""

import zlib
from typing import Any

import orjson
from sqlalchemy import (
    BigInteger,
    Dialect,
    Integer,
    LargeBinary,
    MetaData,
)
from sqlalchemy.types import TypeDecorator

SERIAL = BigInteger().with_variant(Integer, "sqlite")
metadata = MetaData()


class PackedJson(TypeDecorator[Any]):
    """JSON compressed with zlib. An assessment shrinks to about a sixth."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> bytes:
        return zlib.compress(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY), 3)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return orjson.loads(zlib.decompress(value))
