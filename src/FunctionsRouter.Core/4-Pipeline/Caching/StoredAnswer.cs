using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Caching;

/// <summary>An answer as JSON, for the cache and for a run that has yet to check it.</summary>
internal static class StoredAnswer
{
    public static JsonElement Write(Answer answer, RequestContext context) =>
        RouterJson.Parse(
            RouterJson.Write(writer =>
            {
                writer.WriteStartObject();
                writer.Write("routed", answer.Routed);
                if (answer.Reply.NativeMessage.Exists())
                {
                    writer.Write("native_message", answer.Reply.NativeMessage);
                }

                writer.WriteStartObject("reply");
                writer.WriteCompletion(answer.Reply, context.Id, context.StartedAt, answer.Routed.Model);
                writer.WriteEndObject();
                writer.WriteEndObject();
            })
        );

    public static Answer Read(JsonElement json) =>
        new(
            new OpenAIReader(returnsReasoning: false).Read(json.Get("reply")) with
            {
                NativeMessage = json.Get("native_message"),
            },
            json.Get("routed").Deserialize<Routed>(RouterJson.Options)!
        )
        {
            MadeFor = json.Get("reply").Get("id").Text(),
        };
}
