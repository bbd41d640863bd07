// Without validatorUrl: null, the page would ask a public validator for a badge.
globalThis.SwaggerUIBundle({ url: "openapi.json", dom_id: "#api", validatorUrl: null, defaultModelsExpandDepth: 0 });
