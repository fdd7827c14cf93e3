using FunctionsRouter.Core.Classification.Trained;

namespace FunctionsRouter.Core.Classification.Difficulty;

/// <summary>A difficulty model as a file: a header, and then its levels in the classifier's format.</summary>
internal static class DifficultyFile
{
    private const string Signature = "FunctionsRouter difficulty 1";

    private static readonly Lazy<DifficultyModel> Embedded = new(() =>
        Read(typeof(DifficultyFile).Assembly.GetManifestResourceStream("difficulty.bin")!)
    );

    public static DifficultyModel BuiltIn => Embedded.Value;

    public static Result<DifficultyModel> Read(string path) => ModelFile.Open(path, Read, "frouter train --difficulty");

    public static void Write(DifficultyModel model, Stream target)
    {
        using var writer = new BinaryWriter(target);
        writer.Write(Signature);
        writer.Write(model.Trend.AtUsualLength);
        writer.Write(model.Trend.Slope);
        writer.Write(model.WordWeight);
        ModelFile.Write(model.Levels, writer);
    }

    private static DifficultyModel Read(Stream source)
    {
        using var reader = new BinaryReader(source);
        ModelFile.Expect(Signature, reader);
        var (trend, wordWeight) = (new LengthTrend(reader.ReadSingle(), reader.ReadSingle()), reader.ReadSingle());
        ModelFile.ExpectFinite(trend.AtUsualLength, trend.Slope, wordWeight);
        var levels = ModelFile.Read(reader);
        return levels.Types.SequenceEqual(DifficultyModel.LevelNames) ? new(levels, trend, wordWeight) : throw new InvalidDataException();
    }
}
