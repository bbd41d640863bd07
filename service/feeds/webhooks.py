"""Sends events to one receiver, signed as the Standard Webhooks specification says. It never drops one."""

import base64
import hmac
import logging
import secrets
import threading
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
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
PATIENCE_S = 0.05
"""How long a message has the receiver to itself. A quick receiver so gets one at a time."""
MOST_AT_ONCE = 64
LAST_ANSWERS_S = 2
"""At a stop. A message whose answer comes later is sent again by the next process."""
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


class _Outcome(NamedTuple):
    error: OutsideError | None
    ended: float


class WebhookSender:
    """A message that is refused or hangs holds back the later ones of its own arrival, and no others."""

    def __init__(self, webhook: Webhook, desk: Desk) -> None:
        self._webhook, self._database, self._since_s = webhook, desk.database, desk.clock()
        self._retries: dict[int, _Retry] = {}
        self._attempts: dict[int, Future[_Outcome]] = {}

    def enrol(self) -> None:
        store.enrol(self._database, self._webhook.id, self._since_s)

    def run(self, lease: Lease) -> None:
        self.enrol()
        while lease.is_on():
            pause_s = self.deliver_one(time.monotonic(), PATIENCE_S)
            if self._attempts:
                wait(self._attempts.values(), pause_s, FIRST_COMPLETED)
            else:
                lease.rest(pause_s)
        wait(self._attempts.values(), LAST_ANSWERS_S)
        self._settle()

    def deliver_one(self, now: float, patience_s: float | None = None) -> float:
        """Returns how long to wait before the next. After `patience_s` the message goes on in the background."""
        webhook = self._webhook
        self._settle()
        store.enqueue(self._database, webhook.id, webhook.port, _body)
        firsts = store.first_of_each_subject(self._database, webhook.id)
        self._retries = {each.event_id: self._retries.get(each.event_id, _Retry()) for each in firsts}
        waiting = (each for each in firsts if each.event_id not in self._attempts)
        delivery = min(waiting, key=lambda each: self._retries[each.event_id].due, default=None)
        if delivery is None:
            return LOOK_EVERY_S
        failures, due = self._retries[delivery.event_id]
        # Messages that hang again and again must leave room for new ones.
        if due > now or len(self._attempts) >= (MOST_AT_ONCE // 2 if failures else MOST_AT_ONCE):
            return LOOK_EVERY_S
        attempt: Future[_Outcome] = Future()
        # A daemon, so that a receiver that hangs cannot delay the end of the process.
        threading.Thread(target=self._try, args=(delivery, now, attempt), daemon=True).start()
        self._attempts[delivery.event_id] = attempt
        wait([attempt], patience_s)
        self._settle()
        return LOOK_EVERY_S if self._retries[delivery.event_id].failures > max(failures, 1) else 0

    def _try(self, delivery: store.Delivery, now: float, attempt: Future[_Outcome]) -> None:
        began, error = time.monotonic(), None
        try:
            send(self._webhook, delivery.message_id, delivery.body)
        except OutsideError as refusal:
            error = refusal
        except Exception as fault:
            attempt.set_exception(fault)
            return
        attempt.set_result(_Outcome(error, now + time.monotonic() - began))

    def _settle(self) -> None:
        """Takes in the attempts that have ended."""
        for event_id in [event_id for event_id, attempt in self._attempts.items() if attempt.done()]:
            error, ended = self._attempts.pop(event_id).result()
            if error:
                self._retry_later(event_id, error, ended)
            else:
                store.delivered(self._database, self._webhook.id, event_id)

    def _retry_later(self, event_id: int, error: OutsideError, ended: float) -> None:
        failures = self._retries.get(event_id, _Retry()).failures + 1
        wait_s = max(back_off_s(failures, FIRST_RETRY_S, LONGEST_RETRY_S), min(error.retry_after_s, LONGEST_RETRY_S))
        self._retries[event_id] = _Retry(failures, ended + wait_s)
        if failures.bit_count() == 1:  # the wait grows with each failure
            _log.warning("The webhook %s failed on event %d, try %d: %s", self._webhook.id, event_id, failures, error)
