using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Responses;
using FunctionsRouter.Functions.Formats;

namespace FunctionsRouter.Functions.Responses;

/// <summary>`/responses/compact`: a response whose input ends with a compaction's trigger, and which is neither streamed nor stored.</summary>
internal sealed class CompactFormat(ResponsesFormat responses) : IApiFormat
{
    public async ValueTask<Result<ModelRequest>> ReadAsync(JsonElement body)
    {
        if ((Faults.NeedsText(body, "model") ?? RequestFields.Check(body)) is { } error)
        {
            return error;
        }

        if (body.Get("stream").IsTrue() || body.Get("background").IsTrue())
        {
            return Faults.At(body.Get("stream").IsTrue() ? "stream" : "background", "cannot be used with /responses/compact.");
        }

        var request = body.Editable();
        request["input"] = InputItems.Of(body.Get("input")).Append(Compaction.Trigger).Select(item => item.Node()).ToJsonArray();
        request["store"] = false;
        return await responses.ReadAsync(RouterJson.Element(request));
    }

    public ValueTask<Result<Answer>> EndAsync(Result<Answer> result) => responses.EndAsync(result);

    public ReadOnlyMemory<byte> Render(Answer answer, DateTimeOffset now) =>
        RouterJson.Write(writer => responses.Document.WriteCompacted(writer, responses.Request!.KeptByCompaction!));
}
