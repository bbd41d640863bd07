"""Made-up AIS sentences, encoded by pyais."""

from functools import reduce
from operator import xor

from pyais import encode_dict


def with_checksum(body):
    return f"{body}*{reduce(xor, body.lstrip('!$').encode()):02X}"


def particulars(mmsi, name="TEST", draught=12.0, imo=0, channel="A", **more):
    hull = {"to_bow": 250, "to_stern": 65, "to_port": 25, "to_starboard": 25}
    message = {"type": 5, "mmsi": mmsi, "imo": imo, "shipname": name, "draught": draught, **hull, **more}
    return encode_dict(message, radio_channel=channel, sentence_type="VDM", seq_id=1)


def position(mmsi, lat, lon, speed=8.0, course=0.0, time_s=None, **more):
    message = {"type": 1, "mmsi": mmsi, "lat": lat, "lon": lon, "speed": speed, "course": course, **more}
    tag = f"\\{with_checksum(f'c:{int(time_s)}')}\\" if time_s else ""
    return [tag + sentence for sentence in encode_dict(message, sentence_type="VDM")]
