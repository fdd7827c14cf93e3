namespace FunctionsRouter.Core.Privacy;

/// <summary>
/// Thinking that a provider signs word for word, and wants back as it was. It keeps its placeholders on the way to the caller,
/// so on the way back there is nothing in it to mask.
/// </summary>
internal static class SignedThoughts
{
    // A list of messages, a message, its content, a block. Deeper down it is a tool's data.
    private const int DeepestBlock = 3;

    public static bool MayBeIn(ReadOnlySpan<byte> json) => json.IndexOf("\"thinking"u8) >= 0 || json.IndexOf("\"reasoning.text\""u8) >= 0;

    /// <param name="reader">A copy, so that the caller's stays where it is.</param>
    public static bool BeginsAt(Utf8JsonReader reader)
    {
        if (reader.TokenType != JsonTokenType.StartObject || reader.CurrentDepth > DeepestBlock)
        {
            return false;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            if (reader.ValueTextEquals("type"u8))
            {
                return reader.Read()
                    && reader.TokenType == JsonTokenType.String
                    && (
                        reader.ValueTextEquals("thinking"u8)
                        || reader.ValueTextEquals("thinking_delta"u8)
                        || reader.ValueTextEquals("reasoning.text"u8)
                    );
            }

            reader.Skip();
        }

        return false;
    }

    /// <summary>Without a signature it is taken for another vendor's and left out. With a wrong one the request would be refused.</summary>
    public static byte[] Unsigned(ReadOnlyMemory<byte> changed)
    {
        var thought = RouterJson.Parse(changed).Editable();
        if (thought.ContainsKey("signature"))
        {
            thought["signature"] = "";
        }

        return thought.ToBytes().ToArray();
    }
}
