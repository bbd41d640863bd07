"""Results as reply documents. `contract` describes them for the OpenAPI document, and the tests hold them to it."""
