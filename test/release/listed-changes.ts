/**
 * Intentional API differences from the latest release. `changelog` is a phrase from the upgrade step in CHANGELOG.md.
 * `contractTests` are the titles of the release's tests that the change makes fail. `openApiBreaks` matches the
 * resulting breaking changes in the OpenAPI document.
 */
export const LISTED_CHANGES = [
  {
    changelog: '`GET /health` also gives `version`',
    contractTests: ['serves health, the reference and the schemas to anyone'],
  },
  {
    // The release's test requires exactly its own routes.
    changelog: 'Have a route of your own at `POST /users`',
    contractTests: ['is described by a valid OpenAPI document with every route'],
  },
  {
    changelog: 'gets only `id` and `version`',
    openApiBreaks:
      /^(patch \/todos\/{id}|post \/todos\/{id}\/move|post \/archive\/{id}\/restore|post \/commands) 200 .* is (no longer required|gone)$/,
  },
];
