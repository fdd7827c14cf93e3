using System.Text;
using FunctionsRouter.Cli.Training;
using FunctionsRouter.Core.Classification.Trained;
using FunctionsRouter.Core.Learning;
using Microsoft.Extensions.Configuration;

namespace FunctionsRouter.Tests.Classification;

public sealed class TrainingTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Own_types_are_trained_reproducibly_evaluated_and_served()
    {
        string[] billing = ["refund my invoice", "charged twice on my card", "update the payment method", "where is my receipt"];
        string[] shipping = ["parcel has not arrived", "track my delivery", "change the shipping address", "the courier lost it"];
        _folder.Write(
            "own.csv",
            "Prompt,Label\nmy bill is wrong,<b>billing</b>\n"
                + string.Concat(
                    from tail in new[] { "", " please", " today" }
                    from row in billing
                        .Select(text => $"{text}{tail},Billing\n")
                        .Concat(shipping.Select(text => $"{text}{tail},Доставка\n"))
                    select row
                )
        );
        var runs = await Task.WhenAll(
            RouterProcess.RunAsync(_folder.Path, "train own.csv --out one.bin"),
            RouterProcess.RunAsync(_folder.Path, "train own.csv --out two.bin")
        );
        var report = await RouterProcess.RunAsync(_folder.Path, "eval own.csv --model one.bin");
        await using var router = await RouterProcess.ServeAsync(_folder.Path, TestStorage.NewAccount(), ("ROUTER_CLASSIFIER", "one.bin"));

        Assert.All(runs, run => Assert.True(run.ExitCode == 0, run.Output));
        Assert.Equal(File.ReadAllBytes(_folder["one.bin"]), File.ReadAllBytes(_folder["two.bin"]));
        Assert.Contains("only one row has the label '<b>billing</b>'", runs[0].Output);
        Assert.All(["Accuracy: 100.0% of 25", "Confusion matrix", "Calibration"], part => Assert.Contains(part, report.Output));
        Assert.Equal("billing", (await router.Admin.RouteAsync(query: "I need a refund")).Header("x-router-query-type"));
        var parcel = (await router.Admin.RouteAsync(query: "track my parcel")).Expect(200);
        Assert.Equal("доставка", Uri.UnescapeDataString(parcel.Header("x-router-query-type")!));
    }

    [Theory]
    [InlineData("utf-8", "prompt,label\n\"café, \"\"au lait\"\"\",math\n")]
    [InlineData("utf-16", "\uFEFFLabel\tPROMPT\r\n\r\nMath\t\"café, \"\"au lait\"\"\"\r\n\t\r\n")]
    [InlineData("latin1", "sep=;\rprompt;label;\r\"café, \"\"au lait\"\"\"; math ;")]
    [InlineData("utf-8", "\uFEFF\n{\"Prompt\": \"café, \\\"au lait\\\"\", \"LABEL\": \"math\"}\r\n\n")]
    [InlineData("utf-8", "[\n  {\"prompt\": \"café, \\\"au lait\\\"\",\n  \"label\": \"math\", \"complexity\": 1.0}\n]")]
    [InlineData("utf-8", "// exported\n{\"prompt\": \"café, \\\"au lait\\\"\", \"label\": \"math\",},\n")]
    [InlineData("utf-8", "[Export] Tickets; March\nBy: \"support\n\nlabel, prompt\nＭａｔｈ., \"café, \"\"au lait\"\"\"\n")]
    [InlineData("utf-8", "```csv\nprompt,label\nprompt,label\n\"café, \"\"au lait\"\"\",math\n```\n")]
    [InlineData("latin1", "```json\n# exported\n{\"prompt\": \"café, \\\"au lait\\\"\", \"label\": \"math\", \"complexity\": \"1\"}\n```")]
    public void A_file_as_people_save_it_reads_like_a_clean_one(string encoding, string content)
    {
        File.WriteAllBytes(_folder["data"], Encoding.GetEncoding(encoding).GetBytes(content));
        Assert.True(ExampleFiles.Read([_folder["data"]]).TryGet(out var examples, out var error), error?.Message);
        Assert.Equal(("café, \"au lait\"", "math"), (examples.Single().Prompt, examples.Single().Label));
    }

    [Theory]
    [InlineData("prompt,label\n\n\"two\nlines\",math\n,math\n", "Line 5: 'prompt'")]
    [InlineData("prompt,label\nhello, world,general\n", "Line 2: It has more cells")]
    [InlineData("text,kind\nhi,general\n", "must name the columns")]
    [InlineData("{\"prompt\": \"a\", \"label\": \"math\"}\n{\"prompt\": \"b\"}", "Line 2: 'label'")]
    [InlineData("Tickets\n\nprompt,label\nhi,general\nhello,\n", "Line 5: 'label' is missing")]
    [InlineData("prompt,label\nhello\n", "Line 2: 'label' is missing")]
    [InlineData("prompt,label,complexity\nhi,general,n/a\n", "and is 'n/a'")]
    [InlineData("", "no rows")]
    public void A_bad_row_is_reported_by_line(string content, string message) =>
        Assert.Contains(message, ExampleFiles.Read([_folder.Write("data", content)]).Error?.Message);

    [Fact]
    public void Labels_may_be_in_any_script_and_spellings_of_one_label_are_joined()
    {
        var file = _folder.Write(
            "data",
            "prompt,label\na,配送\nb,Réclamation client\nc,re\u0301clamation-client\nd,Data Analysis\ne,शिकायत"
        );
        Assert.True(ExampleFiles.Read([file]).TryGet(out var examples, out var error), error?.Message);
        Assert.Equal(
            ["配送", "réclamation_client", "réclamation_client", "data_analysis", "शिकायत"],
            examples.Select(example => example.Label)
        );
    }

    [Theory]
    [InlineData("\" 0.25 \"", 0.25)]
    [InlineData("\"0,250\"", 0.25)]
    [InlineData("\"25%\"", 0.25)]
    [InlineData("\"2.5E-1\"", 0.25)]
    [InlineData("true", 1d)]
    [InlineData("\"1,000\"", null)]
    [InlineData("\"NaN\"", null)]
    [InlineData("\"n/a\"", null)]
    [InlineData("[1]", null)]
    public void An_outcome_takes_a_number_written_as_text_unless_it_is_ambiguous(string written, double? expected)
    {
        var line = $$$"""{"prompt": "hi", "scores": {"a": {{{written}}}, "untried": ""}, "costs": {"A": {{{written}}} }}""";
        var read = OutcomeFile.Read(Encoding.UTF8.GetBytes(line), new(new(new ConfigurationManager())));
        var outcome = read.TryGet(out var prompts, out _) ? prompts.Single().ByModel.Single().Value : null;
        Assert.Equal((expected, expected), (outcome?.Score, outcome?.CostUsd));
    }

    [Fact]
    public void The_built_in_model_is_under_2_MB_and_a_cut_one_is_refused()
    {
        ModelFile.Write(ModelFile.BuiltIn, File.Create(_folder["model"]));
        var bytes = File.ReadAllBytes(_folder["model"]);
        File.WriteAllBytes(_folder["model"], bytes[..^10]);

        Assert.InRange(bytes.Length, 100_000, 2_000_000);
        Assert.Contains("not a whole model", ModelFile.Read(_folder["model"]).Error?.Message);
    }

    [Fact]
    public async Task Eval_prints_the_trade_off_and_draws_it()
    {
        _folder.Write(
            "outcomes.jsonl",
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 200)
                    .Select(i =>
                        RouterJson.Serialize(
                            new
                            {
                                prompt = i % 4 < 2 ? $"Prove theorem {i}" : $"Say hello to {i}",
                                scores = new Dictionary<string, int> { ["<big>"] = 1, ["small"] = i % 4 / 2 },
                                costs = new Dictionary<string, double> { ["<big>"] = 0.01, ["small"] = 0.001 },
                            }
                        )
                    )
            )
        );
        var (_, output) = await RouterProcess.RunAsync(_folder.Path, "eval --outcomes outcomes.jsonl");

        Assert.Matches(@"sensitivity 0\.3 +1\.000 +5\.50 ", output);
        Assert.Contains("<big>", System.Xml.Linq.XDocument.Load(_folder["outcomes.svg"]).Root!.Value);
    }
}
