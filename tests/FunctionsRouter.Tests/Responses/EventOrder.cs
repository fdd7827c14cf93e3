using System.Text.RegularExpressions;

namespace FunctionsRouter.Tests.Responses;

internal static partial class EventOrder
{
    /// <summary>Checks a stream's order, numbers and ids, and that its deltas add up to its items. Gives the last response.</summary>
    public static JsonElement Check(HttpAnswer stream)
    {
        var events = stream.Events;
        var types = events.ConvertAll(item => item.Get("type").ToString());
        Assert.True(stream.IsDone, stream.Text);
        Assert.Equal(types, EventLine().Matches(stream.Text).Select(line => line.Groups[1].Value));
        Assert.Equal(Enumerable.Range(0, events.Count), events.Select(item => item.Get("sequence_number").GetInt32()));
        Assert.Matches(Order(), string.Concat(types.Select(type => type.Replace("response.", "") + " ")));

        var response = events[^1].Get("response");
        Assert.Equal(response.Get("id").Text(), events[0].At("response.id").Text());
        var done = events.FindAll(item => item.Get("type").Is("response.output_item.done"));
        Assert.True(types[^1] == "response.failed" || done.Count == response.Get("output").GetArrayLength());
        foreach (var (index, item) in response.Get("output").Items().Take(done.Count).Index())
        {
            Assert.True(JsonElement.DeepEquals(item, done[index].Get("item")), $"{item}\n{done[index]}");
            var own = events.FindAll(one => one.Get("output_index").Count() == index);
            Assert.All(own, one => Assert.Equal(item.Get("id").Text(), one.Get("item_id").Or(one.At("item.id")).Text()));
            var text = item.At("content.0.text")
                .Or(item.At("content.0.refusal"))
                .Or(item.At("summary.0.text"))
                .Or(item.Get("arguments"))
                .Or(item.Get("input"));
            Assert.Equal(text.Text() ?? "", string.Concat(own.Select(one => one.Get("delta").Text())));
        }

        return response;
    }

    [GeneratedRegex("^event: (.*)$", RegexOptions.Multiline)]
    private static partial Regex EventLine();

    [GeneratedRegex(
        @"^created (queued )?in_progress (output_item.added ("
            + @"content_part.added ((output_text.delta )*(output_text.annotation.added )*output_text.done |(refusal.delta )+refusal.done )content_part.done "
            + @"|reasoning_summary_part.added (reasoning_summary_text.delta )+reasoning_summary_text.done reasoning_summary_part.done "
            + @"|(function_call_arguments.delta )*function_call_arguments.done |custom_tool_call_input.delta custom_tool_call_input.done "
            + @")?output_item.done )*(completed|incomplete|(output_item.added (\S+(part.added|delta) )*)?error failed) $"
    )]
    private static partial Regex Order();
}
