namespace FunctionsRouter.Cli.Simulation.Strict;

/// <summary>
/// Finds what a vendor would refuse in a call. The checks are written apart from the router's own rules,
/// so that a rule missing there shows up here. Those for one model go by its real name.
/// </summary>
internal abstract class StrictVendor(FakeCall call)
{
    private string? _objection;

    protected JsonElement Body => call.Body;

    protected List<JsonElement> Messages => [.. Body.Get("messages").Items()];

    public static string? Objection(Vendor vendor, FakeCall call)
    {
        StrictVendor strict = call.Format switch
        {
            FakeBedrockFormat => new StrictBedrock(call),
            FakeAnthropicFormat => new StrictAnthropic(call),
            FakeGeminiFormat => new StrictGemini(call),
            FakeCohereFormat => new StrictCohere(call),
            _ => new StrictCompatible(call, vendor),
        };
        strict.Check();
        return strict._objection;
    }

    protected abstract void Check();

    protected bool ModelIs(params string[] prefixes) =>
        Array.Exists(prefixes, prefix => call.ModelAsked.StartsWith(prefix, StringComparison.Ordinal));

    protected void Refuse(bool when, string message) => _objection ??= when ? message : null;

    /// <param name="names">Separated by spaces, as are the other lists of words here.</param>
    protected void TakeOnly(JsonElement json, string names)
    {
        foreach (var field in json.Fields())
        {
            Refuse(!names.Split(' ').Contains(field.Name), $"Unknown field: '{field.Name}'.");
        }
    }

    protected void RefuseFields(JsonElement json, string names)
    {
        foreach (var name in names.Split(' '))
        {
            Refuse(json.Get(name).Exists(), $"Unsupported parameter: '{name}' is not supported with this model.");
        }
    }

    protected void TakeValues(JsonElement json, string name, string values) =>
        Refuse(
            json.Get(name).Exists() && !values.Split(' ').Contains(json.Get(name).Text()),
            $"Unsupported value of '{name}'. Supported values are: {values}."
        );

    protected void TakeRange(JsonElement json, string name, double min, double max) =>
        Refuse(json.Get(name).Number() is { } number && (number < min || number > max), $"'{name}' must be from {min} to {max}.");

    protected static bool Holds(JsonElement json, string name) =>
        json.Items().Any(item => Holds(item, name)) || json.Fields().Any(field => field.Name == name || Holds(field.Value, name));
}
