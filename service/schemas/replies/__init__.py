"""Results as reply documents. `shapes` turns their types into the schemas of the OpenAPI document."""
