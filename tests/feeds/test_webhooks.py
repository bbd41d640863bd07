"""Checked with the specification's own library."""

import json
import re
import threading

import pytest
from standardwebhooks import Webhook as Verifier
from standardwebhooks import WebhookVerificationError

from service.app import app_for
from service.feeds.lease import Lease
from service.feeds.webhooks import WebhookSender
from service.schemas.port.feeds import Webhook
from service.schemas.times import iso
from service.store.events import add_events, writing_in_turn
from service.store.webhooks import backlogs
from tests.support.outside import Says
from tests.support.servers import wait_until
from tests.support.ships import T0

SECRET, NEXT_SECRET = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw", "whsec_" + "QUJD" * 10 + "QQ=="


def happen(desk, arrival_id, number, time_s=T0, port="ours"):
    with writing_in_turn(desk.database) as connection:
        add_events(connection, [("arrival.alert", {"n": number, "ship": "Świt"})], time_s, port, arrival_id)


def courier_to(receiver, desk, **more):
    courier = WebhookSender(Webhook("SECRET", receiver.url, id="pms", keys=(b"k" * 24,), **more), desk)
    courier.enrol()
    return courier


def numbers(receiver):
    return [json.loads(seen.body)["data"]["n"] for seen in receiver.seen]


def test_the_library_accepts_a_message_with_either_secret_and_no_other(site, outside, monkeypatch):
    monkeypatch.setenv("PMS_SECRET", f"{SECRET} {NEXT_SECRET}")
    receiver = outside(Says(status=204))
    site.write(webhooks=[{"url": receiver.url, "secret_env": "PMS_SECRET"}])
    courier = WebhookSender(site.read().webhooks[0], site.desk)
    courier.enrol()
    happen(site.desk, "a", 1)
    courier.deliver_one(0)
    (seen,) = receiver.seen
    for secret in (SECRET, NEXT_SECRET):
        body = Verifier(secret).verify(seen.body, seen.headers)
        assert body == {"type": "arrival.alert", "timestamp": iso(T0), "data": {"n": 1, "ship": "Świt"}}
    with pytest.raises(WebhookVerificationError):
        Verifier("whsec_" + "A" * 32).verify(seen.body, seen.headers)


def test_a_refused_message_holds_back_only_its_own_arrival_and_keeps_its_id(desk, outside):
    receiver = outside(lambda seen: Says(status=500 if json.loads(seen.body)["data"]["n"] == 1 else 200))
    happen(desk, "a", 0, T0 - 60)  # before this receiver was known
    courier = courier_to(receiver, desk)
    for arrival_id, number in (("a", 1), ("a", 2), ("b", 3), ("b", 4)):
        happen(desk, arrival_id, number)
    for _ in range(5):
        courier.deliver_one(0)
    assert numbers(receiver) == [1, 3, 4]
    assert re.search(r'keelroom_webhook_waiting\{webhook="pms"\} 2', app_for(desk).test_client().get("/metrics").text)

    receiver.answer, successor = Says(), courier_to(receiver, desk)
    for _ in range(4):
        successor.deliver_one(0)
    assert numbers(receiver) == [1, 3, 4, 1, 2]
    ids = [seen.headers["webhook-id"] for seen in receiver.seen]
    assert (ids[0], len(set(ids))) == (ids[3], 4)


def test_retries_slow_down_and_a_redirect_is_no_delivery(site, outside):
    elsewhere = outside()
    receiver = outside(Says(status=307, headers={"Location": elsewhere.url}))
    courier, tried_at = courier_to(receiver, site.desk), []
    happen(site.desk, "a", 1)
    for now in range(0, 400, 10):
        before = len(receiver.seen)
        courier.deliver_one(now)
        tried_at += [now] * (len(receiver.seen) - before)
    assert tried_at[:9] == [0, 10, 20, 30, 40, 60, 100, 170, 240]  # after 1, 2, 4, 8, 16, 32, 60 and 60 s
    assert elsewhere.seen == []


def test_a_receiver_may_ask_for_a_pause_and_for_one_port(site, outside):
    receiver = outside(Says(status=429, headers={"Retry-After": "30"}))
    courier = courier_to(receiver, site.desk, port="ours")
    happen(site.desk, "a", 1, port="theirs")
    happen(site.desk, "b", 2)
    for now, expected in ((0, [2]), (29, [2]), (35, [2, 2])):
        courier.deliver_one(now)
        assert numbers(receiver) == expected


def test_a_pause_is_for_one_arrival_and_a_minute_at_most(site, outside):
    receiver = outside(
        lambda _: Says(status=503, headers={"Retry-After": "3600"}) if len(receiver.seen) == 1 else Says()
    )
    courier = courier_to(receiver, site.desk)
    for arrival_id, number in (("a", 1), ("a", 2), ("b", 3)):
        happen(site.desk, arrival_id, number)
    assert [courier.deliver_one(0), courier.deliver_one(0)] == [0, 0]
    for now, expected in ((59, [1, 3]), (65, [1, 3, 1]), (65, [1, 3, 1, 2])):
        courier.deliver_one(now)
        assert numbers(receiver) == expected


def test_messages_that_hang_hold_back_only_their_own_arrivals(site, outside):
    release, stop = threading.Event(), threading.Event()
    receiver = outside(lambda seen: (json.loads(seen.body)["data"]["n"] > 5 or release.wait(60)) and Says())
    courier = courier_to(receiver, site.desk, timeout_s=60)
    for arrival_id, number in zip("abcdeaff", range(1, 9), strict=True):
        happen(site.desk, arrival_id, number)
    sender = threading.Thread(target=courier.run, args=[Lease(lambda: not stop.is_set())])
    sender.start()
    try:
        wait_until(lambda: len(receiver.seen) >= 7)
        assert sorted(numbers(receiver)) == [1, 2, 3, 4, 5, 7, 8]
        release.set()
        wait_until(lambda: backlogs(site.desk.database)[0].waiting == 0)
        assert numbers(receiver)[7:] == [6]
    finally:
        release.set()
        stop.set()
        sender.join()


def test_check_sends_a_signed_test_message(site, outside, keelroom):
    receiver = outside()
    site.write(webhooks=[{"url_env": "PMS_URL", "secret_env": "PMS_SECRET"}])
    result = keelroom("feeds", "check", **site.variables, PMS_SECRET=SECRET, PMS_URL=f"{receiver.url}/hidden-token")
    assert (result.exit_code, "hidden-token" in result.output) == (0, False)
    assert Verifier(SECRET).verify(receiver.seen[0].body, receiver.seen[0].headers)["type"] == "webhook.test"
