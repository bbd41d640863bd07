"""Sends events to one receiver, signed as the Standard Webhooks specification says. None is ever given up."""

import base64
import hmac
import logging
import secrets
import time
from typing import NamedTuple

from service.desk.desk import Desk
from service.feeds.http import HttpRequest, OutsideError, exchange, without_secrets
from service.feeds.lease import Lease, back_off_s
from service.formats.documents import json_bytes
from service.schemas.port.feeds import Webhook
from service.schemas.replies.traffic.events import event_body
from service.store import webhooks as store
from service.store.events import Event

LOOK_EVERY_S = 0.5
FIRST_RETRY_S = 1
LONGEST_RETRY_S = 60
"""Far shorter than the specification's example: an alarm that comes hours late is of no use."""
_log = logging.getLogger("keelroom")


def send(webhook: Webhook, message_id: str, body: bytes) -> None:
    sent_s = int(time.time())
    content = f"{message_id}.{sent_s}.".encode() + body
    signatures = (base64.b64encode(hmac.digest(key, content, "sha256")).decode() for key in webhook.keys)
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(sent_s),
        "webhook-signature": " ".join(f"v1,{signature}" for signature in signatures),
    }
    try:
        answer = exchange(HttpRequest(webhook.url, headers, body), webhook.timeout_s, status_only=True)
    except OutsideError as error:
        raise OutsideError(without_secrets(str(error), webhook.url)) from None
    if not 200 <= answer.status < 300:
        raise OutsideError(f"HTTP {answer.status}.", answer.retry_after_s)


def send_test(webhook: Webhook) -> None:
    send(webhook, f"test_{secrets.token_hex(8)}", json_bytes(event_body("webhook.test", time.time(), {})))


def _body(event: Event) -> bytes:
    return json_bytes(event_body(event.type, event.time_s, event.data))


class _Retry(NamedTuple):
    failures: int = 0
    due: float = 0


class WebhookSender:
    """A message that is refused holds back the later ones of its own arrival, and no others."""

    def __init__(self, webhook: Webhook, desk: Desk) -> None:
        self._webhook, self._database, self._since_s = webhook, desk.database, desk.clock()
        self._retries: dict[int, _Retry] = {}

    def enrol(self) -> None:
        store.enrol(self._database, self._webhook.id, self._since_s)

    def run(self, shift: Lease) -> None:
        self.enrol()
        while shift.is_on():
            shift.rest(self.deliver_one(time.monotonic()))

    def deliver_one(self, now: float) -> float:
        """Returns how long to wait before the next."""
        webhook = self._webhook
        store.enqueue(self._database, webhook.id, webhook.port, _body)
        firsts = store.first_of_each_subject(self._database, webhook.id)
        self._retries = {each.event_id: self._retries.get(each.event_id, _Retry()) for each in firsts}
        delivery = min(firsts, key=lambda each: self._retries[each.event_id].due, default=None)
        if delivery is None or self._retries[delivery.event_id].due > now:
            return LOOK_EVERY_S
        began = time.monotonic()
        try:
            send(webhook, delivery.message_id, delivery.body)
        except OutsideError as error:
            failures = self._retries[delivery.event_id].failures + 1
            wait_s = time.monotonic() - began + back_off_s(failures, FIRST_RETRY_S, LONGEST_RETRY_S)
            self._retries[delivery.event_id] = _Retry(failures, now + wait_s)
            if failures.bit_count() == 1:  # ever more seldom
                _log.warning(
                    "The webhook %s failed on event %d, try %d: %s", webhook.id, delivery.event_id, failures, error
                )
            return max(LOOK_EVERY_S, error.retry_after_s)
        store.delivered(self._database, webhook.id, delivery.event_id)
        return 0
