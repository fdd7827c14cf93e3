namespace FunctionsRouter.Core.Chat;

/// <summary>A tool call, or in a stream a piece of one.</summary>
internal sealed record ToolCall(int? Index, string? Id, string? Name, string Arguments)
{
    /// <summary>The call is to one of OpenAI's custom tools, whose input is free text.</summary>
    public bool IsCustom { get; init; }

    /// <summary>JSON that the provider needs back with this call, such as a thinking signature.</summary>
    public string? ProviderState { get; init; }

    /// <summary>The call in OpenAI's form: fields that we do not know are copied from it.</summary>
    public JsonElement Source { get; init; }
}
