using System.Text;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Privacy;

/// <summary>The private values in one request.</summary>
internal sealed class Findings(PrivacyRules rules, IDictionary<string, string>? known = null)
{
    private readonly TextScanner _scanner = new(rules, known);

    /// <summary>Each value, with its label.</summary>
    private readonly Dictionary<string, string> _values = [];

    public bool IsEmpty => _values.Count == 0;

    /// <summary>How many there are of each kind, as in "2 email, 1 card". It holds no value.</summary>
    public string Summary =>
        string.Join(", ", _values.Values.CountBy(label => label).Select(kind => $"{kind.Value} {kind.Key.ToLowerInvariant()}"));

    /// <summary>Null if there are none.</summary>
    public static Findings? In(ModelRequest request, PrivacyRules rules, IDictionary<string, string>? known = null)
    {
        var findings = new Findings(rules, known);
        RequestTexts.Edit(request, findings.Note);
        return findings.IsEmpty ? null : findings;
    }

    /// <summary>Null if there are none.</summary>
    public static Findings? In(ModelRequest request, RequestContext context)
    {
        var findings = ReferenceEquals(request, context.FoundHarmless) ? null : In(request, context.Config.Privacy, context.KnownValues);
        context.FoundHarmless = findings is null ? request : null;
        return findings;
    }

    public bool Holds(Finding finding) => _values.ContainsKey(finding.Value);

    /// <summary>Null if the text holds no value.</summary>
    public string? Replace(ReadOnlySpan<char> text, ReadOnlySpan<char> field, Func<Finding, string> replacement)
    {
        StringBuilder? result = null;
        var copied = 0;
        foreach (var finding in _scanner.Find(text, field))
        {
            (result ??= new(text.Length)).Append(text[copied..finding.Start]).Append(replacement(finding));
            copied = finding.End;
        }

        return result?.Append(text[copied..]).ToString();
    }

    /// <summary>For errors and logs: each value gives way to its kind.</summary>
    public string? Redact(ReadOnlySpan<char> text, ReadOnlySpan<char> field = default) =>
        Replace(text, field, finding => $"[{finding.Label}]");

    private string? Note(ReadOnlySpan<char> text, ReadOnlySpan<char> field)
    {
        foreach (var finding in _scanner.Find(text, field))
        {
            _values.TryAdd(finding.Value, finding.Label);
        }

        return null;
    }
}
