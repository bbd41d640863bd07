"""Restrictions become areas on the earth, by the port file that is stored: a start has not yet replaced it."""

import logging
import zlib

import orjson
import sqlalchemy as sa
from alembic import op

from service.passage.port import Port
from service.passage.seabed.restrictions import placed
from service.schemas.port.ports import PortSchema
from service.schemas.stored.restrictions import from_stored, stored_document
from ship_models.findings import InvalidInputError

revision = "0006"
down_revision = "0005"

_RESTRICTIONS = sa.table("restrictions", sa.column("id"), sa.column("port"), sa.column("document", sa.JSON))
_PORTS = sa.table("port_setups", sa.column("port"), sa.column("document", sa.LargeBinary))


def upgrade() -> None:
    connection = op.get_bind()
    rows = connection.execute(sa.select(_RESTRICTIONS)).all()
    ports = {port_id: _stored_port(connection, port_id) for port_id in {row.port for row in rows}}
    for row in rows:
        restriction, port = from_stored(row.document, None), ports[row.port]
        document = stored_document(placed(restriction, port) if port else restriction)
        connection.execute(sa.update(_RESTRICTIONS).where(_RESTRICTIONS.c.id == row.id).values(document=document))


def _stored_port(connection: sa.Connection, port_id: str) -> Port | None:
    """Without one, the port's restrictions get no area, and each is then a doubt."""
    packed = connection.execute(sa.select(_PORTS.c.document).where(_PORTS.c.port == port_id)).scalar()
    try:
        port: Port = PortSchema().read(orjson.loads(zlib.decompress(packed)) if packed else {})
    except InvalidInputError as error:
        logging.getLogger("keelroom").warning("The restrictions of %s cannot be placed: %s", port_id, error)
        return None
    return port
