namespace FunctionsRouter.Core.Documents;

/// <summary>
/// Watches XML's bytes for a huge tag. XmlReader takes a tag in one step that cannot be cancelled,
/// and whose time grows with the square of its attributes.
/// </summary>
internal sealed class TagLimit
{
    private const int MaxLength = 8 << 20;
    private const int MaxAttributes = 1000;

    private bool _isInTag;
    private byte _quote;
    private int _length;
    private int _attributes;

    public void Check(ReadOnlySpan<byte> next)
    {
        foreach (var b in next)
        {
            if (b == '<')
            {
                (_isInTag, _quote, _length, _attributes) = (true, 0, 0, 0);
            }
            else if (_isInTag)
            {
                _quote =
                    b == _quote ? default
                    : _quote == 0 && (b == '"' || b == '\'') ? b
                    : _quote;
                _isInTag = _quote != 0 || b != '>';
                _attributes += _quote == 0 && b == '=' ? 1 : 0;
                if (++_length > MaxLength || _attributes > MaxAttributes)
                {
                    throw new UnreadableFileException(
                        $"One of its XML tags is over {MaxLength >> 20} MB, or has over {MaxAttributes} attributes."
                    );
                }
            }
        }
    }
}
