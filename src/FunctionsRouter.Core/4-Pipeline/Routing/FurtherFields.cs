using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Routing;

/// <summary>Writes the rest of an answer into a routing result: what stands beside its text, calls and reasoning.</summary>
internal static class FurtherFields
{
    private static readonly string[] OfMessage = ["images", "audio", "annotations", "citations", "content_blocks", "function_call"];
    private static readonly string[] OfChoice = ["logprobs", "native_finish_reason"];
    private static readonly string[] NamedInMessage = [.. OwnFields.Message, .. OfMessage];
    private static readonly string[] NamedInChoice = [.. OwnFields.Choice, .. OfChoice];

    public static void WriteFurtherFields(this Utf8JsonWriter writer, Reply reply)
    {
        var choice = reply.First;
        foreach (var name in OfMessage)
        {
            // Perplexity's citations stand beside the choices.
            writer.WriteUnlessBlank(name, choice.SourceMessage.Get(name).Or(name == "citations" ? reply.Source.Get(name) : default));
        }

        writer.WriteUnlessBlank("logprobs", choice.Source.Get("logprobs"));
        writer.WriteIfAny("native_finish_reason", choice.Source.Get("native_finish_reason").Text() ?? choice.NativeFinishReason);
        if (reply.Choices.Count > 1)
        {
            writer.WriteChoices(reply);
        }

        // Kept apart, so that a provider's field can never pass for one of the router's.
        if (
            reply.Source.HasOthers(OwnFields.Completion)
            || choice.Source.HasOthers(NamedInChoice)
            || choice.SourceMessage.HasOthers(NamedInMessage)
        )
        {
            writer.WriteStartObject("provider_fields");
            writer.WriteUnlessBlank("completion", ExtraFields.Others(reply.Source, OwnFields.Completion));
            writer.WriteUnlessBlank("choice", ExtraFields.Others(choice.Source, NamedInChoice));
            writer.WriteUnlessBlank("message", ExtraFields.Others(choice.SourceMessage, NamedInMessage));
            writer.WriteEndObject();
        }
    }

    private static void WriteUnlessBlank(this Utf8JsonWriter writer, string name, JsonElement value)
    {
        if (!value.IsBlank())
        {
            writer.Write(name, value);
        }
    }
}
