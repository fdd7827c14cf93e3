using FunctionsRouter.Core.Catalog;

namespace FunctionsRouter.Core.Responses;

/// <summary>A response object. It has every field that either OpenAI's specification or Open Responses requires.</summary>
/// <param name="Settings">The request, or an earlier form of this response: the fields that are repeated have the same names in both.</param>
internal sealed record ResponseDocument(ResponseId Id, DateTimeOffset CreatedAt, JsonElement Settings, string Model, bool IsStored)
{
    public ResponseStatus Status { get; init; } = ResponseStatus.InProgress;

    public IReadOnlyList<JsonElement> Output { get; init; } = [];

    public TokenUsage? Usage { get; init; }

    public DateTimeOffset? CompletedAt { get; init; }

    public string? IncompleteReason { get; init; }

    public Action<Utf8JsonWriter>? WriteMore { get; init; }

    /// <summary>The router's error object.</summary>
    private JsonElement Error { get; init; }

    /// <summary>A stored response as it stood before any answer.</summary>
    public static ResponseDocument Before(ResponseId id, JsonElement stored) =>
        new(
            id,
            DateTimeOffset.FromUnixTimeSeconds(stored.Get("created_at").GetInt64()),
            stored,
            stored.Get("model").ToString(),
            IsStored: true
        );

    public ResponseDocument Failed(JsonObject error) =>
        this with
        {
            Status = ResponseStatus.Failed,
            Error = RouterJson.Element(error),
            WriteMore = writer => writer.Write("router", new { error }),
        };

    public ReadOnlyMemory<byte> ToBytes() => RouterJson.Write(WriteTo, sizeHint: 3072 + Output.Sum(item => item.Raw().Length));

    public void WriteTo(Utf8JsonWriter writer)
    {
        writer.WriteStartObject();
        writer.WriteString("id", Id.ToString());
        writer.WriteString("object", "response");
        writer.WriteNumber("created_at", CreatedAt.ToUnixTimeSeconds());
        writer.Write("completed_at", CompletedAt?.ToUnixTimeSeconds());
        writer.WriteString("status", RouterJson.Name(Status));
        writer.WriteString("model", Model);
        writer.Write("error", Error.Exists() ? new { code = ErrorKind(), message = Error.Get("message") } : null);
        writer.Write("incomplete_details", IncompleteReason is null ? null : new { reason = IncompleteReason });
        writer.Write("output", Output);
        WriteUsage(writer, Usage ?? new(0, 0));
        writer.WriteString("service_tier", Usage?.ServiceTier is "flex" or "scale" or "priority" or "fast" ? Usage.ServiceTier : "default");
        writer.WriteBoolean("store", IsStored);
        RepeatedSettings.Write(writer, Settings);
        WriteMore?.Invoke(writer);
        writer.WriteEndObject();
    }

    /// <summary>The form in which `/responses/compact` answers.</summary>
    /// <param name="kept">The items that stand before the summary.</param>
    public void WriteCompacted(Utf8JsonWriter writer, IReadOnlyList<JsonElement> kept)
    {
        writer.WriteStartObject();
        writer.WriteString("id", Id.ToString());
        writer.WriteString("object", "response.compaction");
        writer.WriteNumber("created_at", CreatedAt.ToUnixTimeSeconds());
        writer.Write("output", RouterJson.Element(InputItems.Listed(kept, Id)).Items().Concat(Output));
        WriteUsage(writer, Usage ?? new(0, 0));
        WriteMore?.Invoke(writer);
        writer.WriteEndObject();
    }

    // One specification wants `usage` always, and the other never null, so it is zero until it is known.
    private static void WriteUsage(Utf8JsonWriter writer, TokenUsage usage) =>
        writer.Write(
            "usage",
            new
            {
                input_tokens = usage.Input,
                input_tokens_details = new { cached_tokens = usage.CacheRead, cache_write_tokens = usage.CacheWrite },
                output_tokens = usage.Output,
                output_tokens_details = new { reasoning_tokens = usage.Reasoning },
                total_tokens = usage.Total,
                estimated = usage.Estimated ? true : (bool?)null,
            }
        );

    // The specification has few codes. Codex shortens its history on one that is not among them.
    private string ErrorKind() =>
        Error.Get("code").Is("context_length_exceeded")
            ? "context_length_exceeded"
            : Error.Get("type").Text() switch
            {
                "rate_limit_error" => "rate_limit_exceeded",
                "invalid_request_error" => "invalid_prompt",
                _ => "server_error",
            };
}
