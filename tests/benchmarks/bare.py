"""The yardstick: a Flask route that echoes its body."""

from flask import Flask, request

app = Flask(__name__)
app.add_url_rule("/echo", "echo", lambda: request.get_json(), methods=["POST"])
app.add_url_rule("/healthz", "healthz", lambda: "ok")
