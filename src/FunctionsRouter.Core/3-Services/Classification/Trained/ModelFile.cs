using System.Runtime.InteropServices;

namespace FunctionsRouter.Core.Classification.Trained;

/// <summary>A trained model as a file: a header, then its arrays in little-endian order.</summary>
internal static class ModelFile
{
    private const string Signature = "FunctionsRouter classifier 1";
    private const long MaxBytes = 32 << 20;

    private static readonly Lazy<LinearModel> Embedded = new(() =>
        Read(typeof(ModelFile).Assembly.GetManifestResourceStream("model.bin")!)
    );

    public static LinearModel BuiltIn => Embedded.Value;

    public static Result<LinearModel> Read(string path) => Open(path, Read, "frouter train");

    /// <param name="command">What makes such a file, for the message about one that is damaged or of another kind.</param>
    public static Result<T> Open<T>(string path, Func<Stream, T> read, string command)
    {
        try
        {
            return read(File.OpenRead(path));
        }
        catch (Exception e) when (e is InvalidDataException or EndOfStreamException or FormatException)
        {
            return RouterError.Invalid($"{path} is not a whole model made by '{command}'.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return RouterError.Invalid($"The model cannot be read: {e.Message}");
        }
    }

    public static void Write(LinearModel model, Stream target)
    {
        using var writer = new BinaryWriter(target);
        Write(model, writer);
    }

    public static void Write(LinearModel model, BinaryWriter writer)
    {
        writer.Write(Signature);
        writer.Write(string.Join('\n', model.Types));
        writer.Write(model.Calibration.Sharpness);
        writer.Write(model.Calibration.FamiliarityPower);
        writer.Write(model.Vocabulary.Hashes.Length);
        writer.Write(MemoryMarshal.AsBytes<float>(model.Scales));
        writer.Write(MemoryMarshal.AsBytes<uint>(model.Vocabulary.Hashes));
        writer.Write(model.Vocabulary.Rarities);
        writer.Write(MemoryMarshal.AsBytes<sbyte>(model.Weights));
    }

    public static void Expect(string signature, BinaryReader reader)
    {
        if (reader.BaseStream.Length > MaxBytes || reader.ReadString() != signature)
        {
            throw new InvalidDataException();
        }
    }

    /// <summary>A damaged number would spread to the odds of every prompt.</summary>
    public static void ExpectFinite(params float[] numbers)
    {
        if (!Array.TrueForAll(numbers, float.IsFinite))
        {
            throw new InvalidDataException();
        }
    }

    public static LinearModel Read(BinaryReader reader)
    {
        var source = reader.BaseStream;
        T[] Values<T>(long count)
            where T : struct
        {
            var values = count >= 0 && count <= source.Length ? new T[count] : throw new InvalidDataException();
            source.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        Expect(Signature, reader);
        var types = reader.ReadString().Split('\n');
        var (calibration, rows, scales) = (
            new Calibration(reader.ReadSingle(), reader.ReadSingle()),
            reader.ReadInt32(),
            Values<float>(types.Length + 1)
        );
        ExpectFinite([calibration.Sharpness, calibration.FamiliarityPower, .. scales]);
        return new(types, new(Values<uint>(rows), Values<byte>(rows)), Values<sbyte>((long)rows * scales.Length), scales, calibration);
    }

    private static LinearModel Read(Stream source)
    {
        using var reader = new BinaryReader(source);
        return Read(reader);
    }
}
