using System.Globalization;
using FunctionsRouter.Core.Catalog;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Core.Providers.Conversation;

/// <summary>A request's parameters over one model's defaults, without those that the model refuses. Every change to them is told.</summary>
internal class TargetParameters
{
    public TargetParameters(ModelRequest request, Model model, NativeFormat? format = null)
    {
        Model = model;
        Rules = format is { IsResponses: true } ? model.ResponsesRules : model.Rules;
        Parameters = request.ParametersFor(model);
        foreach (var (name, value) in Parameters.ToArray())
        {
            if (!value.Exists())
            {
                Parameters.Remove(name);
            }
            else if (Rules.RefusedFields?.Contains(name) == true || format?.Lacks(name) == true || IsUnsupportedAndEmpty(name, value))
            {
                Drop(name);
            }
            else if (Rules.IsForOthers(name) && model.Config.Parameters?.ContainsKey(name) != true && format?.Takes(name) != true)
            {
                Drop(name, "it is another vendor's field");
            }
            else if (Rules.RenamedFields?.GetValueOrDefault(name) is { } renamed)
            {
                Parameters.Remove(name);
                Changes.Add(name, Parameters.TryAdd(renamed, value) ? $"was sent as '{renamed}'" : $"gave way to '{renamed}'");
            }
        }
    }

    public Model Model { get; }

    public ParameterRules Rules { get; }

    public Dictionary<string, JsonElement> Parameters { get; }

    public Adjustments Changes { get; } = new();

    public JsonElement this[string parameter] => Parameters.GetValueOrDefault(parameter);

    /// <summary>Removes a parameter that is sent in another form.</summary>
    public JsonElement Take(string name) => Parameters.Remove(name, out var value) ? value : default;

    public void Drop(string name, string why = "this model does not take it")
    {
        if (Parameters.Remove(name))
        {
            Changes.LeftOut(name, why);
        }
    }

    /// <summary>For a translation that has taken all that it has a place for.</summary>
    public void DropTheRest() => Parameters.Keys.ToList().ForEach(name => Drop(name));

    public void Replace<T>(string name, T value, string change)
    {
        Parameters[name] = RouterJson.Element(value);
        Changes.Add(name, change);
    }

    public void Clamp(string name, double min, double max)
    {
        if (this[name].Number() is { } given && Math.Clamp(given, min, max) is var allowed && allowed != given)
        {
            Replace(
                name,
                allowed,
                string.Create(CultureInfo.InvariantCulture, $"was changed from {given} to {allowed}, the nearest that this model takes")
            );
        }
    }

    // Clients send these empty by default, which excludes no model, and some models refuse the very name.
    private bool IsUnsupportedAndEmpty(string name, JsonElement value) =>
        name switch
        {
            "stop" => value.IsArray() && !value.First().Exists() && Rules.Unsupported?.Contains(Feature.Stop) == true,
            "logit_bias" => !value.Fields().MoveNext() && Rules.Unsupported?.Contains(Feature.LogitBias) == true,
            "logprobs" => !value.IsTrue() && Rules.Unsupported?.Contains(Feature.Logprobs) == true,
            _ => false,
        };
}
