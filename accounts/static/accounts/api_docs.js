const routes = document.getElementById("routes");

SwaggerUIBundle({
  url: routes.dataset.schema,
  domNode: routes,
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null,
  // Someone who is signed in can try a route without making a token.
  requestInterceptor(request) {
    if (!request.headers.Authorization && request.method && request.method !== "GET") {
      request.headers["X-CSRFToken"] = routes.dataset.csrfToken;
    }
    return request;
  },
});
