namespace FunctionsRouter.Core.Access;

/// <summary>What an issuer has published, as it is stored.</summary>
/// <param name="Issuer">As the issuer itself spells it.</param>
/// <param name="KeySet">Its public keys, as a JSON Web Key Set.</param>
internal sealed record IssuerDocuments(string Issuer, string KeysUrl, JsonElement KeySet);
