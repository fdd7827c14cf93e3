using System.Xml.Linq;
using FunctionsRouter.Cli.Training;
using FunctionsRouter.Core.Classification;
using FunctionsRouter.Core.Classification.Difficulty;
using FunctionsRouter.Core.Classification.Trained;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Classification;

public sealed class DifficultyTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task An_own_estimate_is_trained_reproducibly_with_sources_left_out_and_served()
    {
        // The two kinds are equally long, so only their words tell them apart.
        var rows = Enumerable
            .Range(100, 240)
            .Select(i => i % 2 == 0 ? $"Where is parcel {i} now?,s{i % 3},1,1" : $"Explain tariff {i} to me,s{i % 3},\"0,1\",100%");
        _folder.Write("own.csv", $"Judged in May\nprompt,source,weak,strong\n{string.Join('\n', rows)}");
        var runs = await Task.WhenAll(
            RouterProcess.RunAsync(_folder.Path, "train --difficulty own.csv"),
            RouterProcess.RunAsync(_folder.Path, "train --difficulty own.csv --out again.bin"),
            RouterProcess.RunAsync(_folder.Path, "eval --difficulty --leave-out own.csv")
        );
        await using var router = await RouterProcess.ServeAsync(
            _folder.Path,
            TestStorage.NewAccount(),
            ("ROUTER_DIFFICULTY", "difficulty.bin")
        );
        async Task<double> EstimateAsync(string prompt) =>
            (await router.Admin.ExplainAsync(prompt)).Json.At("query_classification.difficulty").GetDouble();

        Assert.All(
            runs,
            run => Assert.Matches(@"saw nothing of its source\.\s+APGR: 0\.750 over all prompts, and 0\.750 within", run.Output)
        );
        Assert.Equal(File.ReadAllBytes(_folder["difficulty.bin"]), File.ReadAllBytes(_folder["again.bin"]));
        Assert.Contains("APGR 0.75", XDocument.Load(_folder["difficulty.svg"]).Root!.Value);
        Assert.InRange(await EstimateAsync("Where is parcel 7 now?"), 0, 0.3);
        Assert.InRange(await EstimateAsync("Explain tariff 7 to me"), 0.6, 1);
    }

    [Theory]
    [InlineData(new[] { 0.9, 0.8, 0.2, 0.1 }, 0.75)]
    [InlineData(new[] { 0.1, 0.2, 0.8, 0.9 }, 0.25)]
    [InlineData(new[] { 0.5, 0.5, 0.5, 0.5 }, 0.5)]
    public void The_area_rewards_sending_first_the_prompts_that_gain_and_ties_gain_nothing(double[] estimates, double area)
    {
        var examples = estimates.Select(
            (estimate, at) => new EstimatedExample(new(new("prompt", "", ""), new(at < 2 ? 0 : 1, 1)), estimate)
        );
        Assert.Equal(area, AdvantageCurve.Of(examples)!.Area, 6);
    }

    [Theory]
    [InlineData("prompt,weak,strong\nhi,1,1\nho,7,1", "Line 3: 'weak' and 'strong' must be numbers from 0 to 1, and are '7'")]
    [InlineData("{\"prompt\": \"hi\", \"weak\": 1}", "Line 1: 'weak' and 'strong'")]
    [InlineData("prompt,label\nhi,general", "Line 2: It needs 'weak' and 'strong', or a 'complexity'")]
    public void A_bad_row_is_reported_by_line(string content, string message) =>
        Assert.Contains(message, DifficultyFiles.Read([_folder.Write("data", content)]).Error?.Message);

    [Fact]
    public void A_classifier_is_not_taken_for_a_difficulty_model()
    {
        ModelFile.Write(ModelFile.BuiltIn, File.Create(_folder["model"]));
        var installed = new InstalledClassifier(new ConfigurationManager { ["ROUTER_DIFFICULTY"] = _folder["model"] });
        Assert.Matches("^ROUTER_DIFFICULTY: .* not a whole model made by 'frouter train --difficulty'", installed.Fault?.Message);
    }
}
