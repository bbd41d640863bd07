"""The pilot's page, the traffic board and the API page. They are static, and take every number from the API."""
