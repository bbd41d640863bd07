# Example Prometheus rules. Scrape /metrics as the job keelroom, with a key of the role read.
groups:
  - name: keelroom
    rules:
      - alert: KeelroomDown
        expr: up{job="keelroom"} == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "{{ $labels.instance }} does not answer" }
      - alert: KeelroomDatabaseDown
        expr: keelroom_database_up == 0
        for: 1m
        labels: { severity: page }
        annotations: { summary: "The board and the arrivals are not available" }
      - alert: KeelroomWritesFail
        expr: keelroom_database_writable < keelroom_database_up or increase(keelroom_failed_writes_total[5m]) > 0
        labels: { severity: page }
        annotations: { summary: "New readings and AIS reports cannot be stored; check the database's disk" }
      - alert: KeelroomForecastRunningOut
        expr: min by (port, kind, gauge) (keelroom_forecast_remaining_seconds) < 12 * 3600
        for: 10m
        labels: { severity: page }
        annotations: { summary: "The {{ $labels.kind }} forecast at {{ $labels.port }} ends within 12 hours; later verdicts will be UNKNOWN" }
      - alert: KeelroomForecastOld
        expr: max by (port, kind, gauge) (keelroom_forecast_age_seconds) > 24 * 3600
        labels: { severity: ticket }
        annotations: { summary: "The {{ $labels.kind }} forecast at {{ $labels.port }} was issued over a day ago" }
      - alert: KeelroomAisSilent
        expr: min(keelroom_ais_age_seconds) > 300
        for: 5m
        labels: { severity: ticket }
        annotations: { summary: "No AIS report has arrived for five minutes" }
      - alert: KeelroomFeedDown
        expr: max by (feed) (keelroom_feed_up) == 0
        for: 15m
        labels: { severity: page }
        annotations: { summary: "The feed {{ $labels.feed }} is failing, stale or stopped; the board says why" }
      - alert: KeelroomWebhookBehind
        expr: max by (webhook) (keelroom_webhook_delay_seconds) > 300
        labels: { severity: page }
        annotations: { summary: "The webhook {{ $labels.webhook }} is more than five minutes behind" }
      - alert: KeelroomFailing
        expr: sum(rate(keelroom_requests_total{status="500"}[10m])) > 0
        labels: { severity: ticket }
        annotations: { summary: "Requests are failing; the log gives each cause under its request id" }
