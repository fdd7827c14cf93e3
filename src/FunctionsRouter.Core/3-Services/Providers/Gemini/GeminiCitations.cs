using System.Text;

namespace FunctionsRouter.Core.Providers;

/// <summary>Turns the sources of one answer of Gemini's into OpenAI's annotations. Gemini counts bytes, and OpenAI characters.</summary>
internal sealed class GeminiCitations
{
    private readonly StringBuilder _text = new();
    private readonly HashSet<(string?, int, int)> _given = [];

    /// <param name="text">What this event adds to the answer.</param>
    public void Add(string text, JsonElement candidate, ExtraFields message)
    {
        _text.Append(text);
        var (grounding, recited) = (candidate.Get("groundingMetadata"), candidate.Get("citationMetadata"));
        if (grounding.IsBlank() && recited.IsBlank())
        {
            return;
        }

        var bytes = Encoding.UTF8.GetBytes(_text.ToString());
        void Link(JsonElement source, JsonElement range)
        {
            var url = source.Get("uri").Text();
            var (start, end) = (CharactersBefore(bytes, range.Get("startIndex")), CharactersBefore(bytes, range.Get("endIndex")));
            if (_given.Add((url, start, end)))
            {
                message.AddLink(url, source.Get("title").Text(), start, end);
            }
        }

        // Each chunk has one member, named for its kind: web, maps or retrievedContext.
        var sources = grounding
            .Get("groundingChunks")
            .Items()
            .Select(chunk => chunk.Fields().Select(field => field.Value).FirstOrDefault())
            .ToList();
        var uncited = Enumerable.Range(0, sources.Count).ToHashSet();
        foreach (var support in grounding.Get("groundingSupports").Items())
        {
            foreach (var at in support.Get("groundingChunkIndices").Items().Select(index => index.Count() ?? -1))
            {
                uncited.Remove(at);
                Link(sources.ElementAtOrDefault(at), support.Get("segment"));
            }
        }

        foreach (var at in uncited.Order())
        {
            Link(sources[at], default);
        }

        foreach (var source in recited.Get("citationSources").Or(recited.Get("citations")).Items())
        {
            Link(source, source);
        }
    }

    // Every character has exactly one byte that is not of the form 10xxxxxx.
    private static int CharactersBefore(byte[] text, JsonElement offset) =>
        text.Take(offset.Count() ?? 0).Count(value => (value & 0xC0) != 0x80);
}
