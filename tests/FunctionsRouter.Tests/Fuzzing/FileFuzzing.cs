using System.Text;
using FunctionsRouter.Cli.Training;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Learning;
using FunctionsRouter.Core.Outcomes;

namespace FunctionsRouter.Tests.Fuzzing;

public class FileFuzzing(RouterFixture fixture) : RouterTest(fixture)
{
    private const string Row =
        "{'prompt': 'Sum <TEXT> up', 'label': 'general', 'source': 'a/b', 'complexity': 1, 'weak': 0.5, 'strong': '1', 'scores': {'a': 1}, 'costs': {'a': '0.1'}}";
    private const string Csv =
        "Title\r\n\r\nprompt,label,complexity,weak,strong\r\n\"Say \"\"hi\"\",\nplease\", general,0,0.5,1\r\nGrüße,coding,2,,\r\n";

    private static readonly Encoding[] Encodings =
    [
        Encoding.UTF8,
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
        Encoding.UTF32,
    ];

    [Fact]
    public async Task A_damaged_training_file_gives_rows_or_a_typed_error()
    {
        using var folder = new TempFolder();
        var (path, classifier) = (Path.Combine(folder.Path, "rows"), Service<LocalClassifier>());
        await Fuzz.Run(
            600,
            random =>
            {
                var text = random.Next(4) switch
                {
                    0 => $"{TestJson.Quoted(Row)}\n{Damage.Json(Row, random)}\n",
                    1 => $"```json\n{Damage.Json($"[{Row}, {Row}]", random)}\n```",
                    _ => Csv.Replace(',', random.Pick(',', ';', '\t', '|')),
                };
                var (encoding, plain) = (random.Pick(Encodings), Encoding.UTF8.GetBytes(text));
                var file = encoding.GetBytes(random.Next(2) == 0 ? text : Encoding.UTF8.GetString(Damage.Bytes(plain, random)));
                file = [.. random.Pick([], encoding.GetPreamble()), .. random.Next(4) == 0 ? Damage.Bytes(file, random) : file];

                // The command would print a warning for each encoding that it guesses.
                File.WriteAllBytes(
                    path,
                    SavedText.Decode(file).Error is not null && SavedText.DecodeAny(file).TryGet(out var guess, out _)
                        ? Encoding.UTF8.GetBytes(guess)
                        : file
                );

                RouterError?[] errors =
                [
                    ExampleFiles.Read([path]).Error,
                    DifficultyFiles.Read([path]).Error,
                    OutcomeFile.Read(file, classifier).Error,
                ];
                Assert.All(errors, error => Assert.True(error is null || error.Status() == 400));
                return errors[0] is null;
            }
        );
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.NegativeInfinity)]
    public void A_model_with_a_number_that_is_not_finite_is_refused(float number)
    {
        using var folder = new TempFolder();
        var (path, model) = (Path.Combine(folder.Path, "model"), DifficultyFile.BuiltIn);
        DifficultyFile.Write(new(model.Levels, model.Trend, number), File.Create(path));
        Assert.Contains("is not a whole model", DifficultyFile.Read(path).Error?.Message);
    }

    [Fact]
    public async Task A_damaged_model_is_refused_or_holds_only_finite_numbers()
    {
        using var folder = new TempFolder();
        using var stream = new MemoryStream();
        DifficultyFile.Write(DifficultyFile.BuiltIn, stream);
        var (path, valid) = (Path.Combine(folder.Path, "model"), stream.ToArray());
        await Fuzz.Run(
            100,
            random =>
            {
                // The header and the first arrays. A difficulty model holds one in the classifier's format.
                File.WriteAllBytes(path, Damage.Bytes(valid, random, within: 200));
                if (!DifficultyFile.Read(path).TryGet(out var model, out _))
                {
                    return false;
                }

                var (trend, calibration) = (model.Trend, model.Levels.Calibration);
                double[] numbers =
                [
                    trend.AtUsualLength,
                    trend.Slope,
                    model.WordWeight,
                    calibration.Sharpness,
                    calibration.FamiliarityPower,
                    .. model.Levels.Scales,
                ];
                Assert.True(numbers.All(double.IsFinite), "A number is not finite.");
                return true;
            }
        );
    }
}
