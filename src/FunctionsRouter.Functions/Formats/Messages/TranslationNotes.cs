namespace FunctionsRouter.Functions.Formats.Messages;

/// <summary>Collects what the translation of one Messages request cannot carry.</summary>
internal sealed class TranslationNotes
{
    private const int MaxChanges = 64;

    public HashSet<(string Field, string Change)> Changes { get; } = [];

    public long UntranslatedBytes { get; private set; }

    public string? NeedsClaudeFor { get; set; }

    public void Add(string field, string change)
    {
        if (Changes.Count < MaxChanges)
        {
            Changes.Add((field, change));
        }
    }

    public void LeaveOut(string field, JsonElement value, string why = "it is meant for Claude")
    {
        UntranslatedBytes += value.Raw().Length;
        Add(field, $"was left out: {why}");
    }

    public void LeaveOutOthers(string prefix, JsonElement json, params ReadOnlySpan<string> translated)
    {
        foreach (var field in json.Fields())
        {
            if (!field.IsAmong(translated) && !field.Value.IsBlank())
            {
                LeaveOut(prefix + field.Name, field.Value);
            }
        }
    }
}
