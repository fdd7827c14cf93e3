using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;

namespace FunctionsRouter.Core.Routing;

/// <summary>Writes the routing result of /v1/route and of runs.</summary>
internal static class RoutingResult
{
    public static ReadOnlyMemory<byte> Of(RequestContext context, ChatRequest request, Answer answer, DateTimeOffset now) =>
        RouterJson.Write(
            writer => writer.WriteResult(context, request, answer, now),
            sizeHint: 1024 + (answer.Reply.First.Text?.Length ?? 0)
        );

    /// <summary>In OpenAI's formats, everything but the answer itself goes under `router`.</summary>
    public static void WriteRouterField(this Utf8JsonWriter writer, RequestContext context, Answer answer, DateTimeOffset now)
    {
        writer.WriteStartObject("router");
        writer.WriteDecision(context, answer, now);
        writer.WriteEndObject();
    }

    private static void WriteResult(
        this Utf8JsonWriter writer,
        RequestContext context,
        ChatRequest request,
        Answer answer,
        DateTimeOffset now
    )
    {
        var choice = answer.Reply.First;
        writer.WriteStartObject();
        writer.WritePropertyName("answer");
        if (request.Format is not null && choice.IsPlainText)
        {
            writer.WriteRawValue(choice.Text!);
        }
        else
        {
            writer.WriteStringValue(choice.Text);
        }

        writer.WriteToolCalls(choice.ToolCalls, streamed: false);
        writer.WriteIfAny("reasoning_content", choice.Reasoning);
        writer.WriteIfAny("refusal", choice.Refusal);
        writer.WriteString("finish_reason", choice.FinishReason);
        writer.WriteFurtherFields(answer.Reply);
        writer.WriteDecision(context, answer, now);
        answer.Reply.Usage?.WriteTo(writer);
        writer.WriteEndObject();
    }

    private static void WriteDecision(this Utf8JsonWriter writer, RequestContext context, Answer answer, DateTimeOffset now)
    {
        var routed = answer.Routed;
        writer.WriteString("provider_used", routed.Provider);
        writer.WriteString("model_used", routed.Model);
        writer.Write("query_classification", routed.Classification);
        writer.WriteNumber("routing_confidence", routed.Confidence);
        writer.WriteString("routing_reasoning", routed.Reasoning);
        writer.WriteBoolean("used_fallback", routed.FallbackReason is not null);
        writer.WriteString("fallback_reason", routed.FallbackReason);
        writer.WriteNumber("execution_time", Math.Round((now - context.StartedAt).TotalSeconds, 6));
        writer.WriteString("timestamp", now.UtcDateTime);
        writer.WriteString("request_id", context.Id);
        writer.Write("attempts", context.Attempts);
        writer.Write("cost_usd", context.CostUsd);
        writer.WriteBoolean("cached", answer.IsCached);
        if (context.Similarity is { } similarity)
        {
            writer.WriteNumber("similarity", similarity);
        }

        if (routed.Check is { } check)
        {
            writer.Write("check", check);
        }

        if (routed.Notes?.Documents is { } documents)
        {
            writer.Write("documents", documents);
        }

        if (routed.Notes?.Reduction is { } reduction)
        {
            writer.Write("reduction", reduction);
        }

        if (routed.Notes?.Rewrite is { } rewrite)
        {
            writer.Write("rewrite", rewrite);
        }

        if (routed.Notes?.Split is { } split)
        {
            writer.Write("split", split);
        }
    }
}
