namespace FunctionsRouter.Cli.Simulation.Strict;

/// <summary>What Converse refuses, whichever the model.</summary>
internal sealed class StrictBedrock(FakeCall call) : StrictVendor(call)
{
    protected override void Check()
    {
        var blocks = Messages.SelectMany(message => message.Get("content").Items()).ToList();
        var names = blocks.Select(block => block.Get("document").Get("name").Text()).OfType<string>().ToList();
        TakeRange(Body.Get("inferenceConfig"), "temperature", 0, 1);
        Refuse(
            Messages.Where((message, index) => !message.Get("role").Is(index % 2 == 0 ? "user" : "assistant")).Any(),
            "A conversation must start with a user message, and its roles must alternate."
        );
        Refuse(blocks.Exists(block => block.Get("text").Text()?.Trim() is ""), "A text block is blank.");
        Refuse(
            !Body.Get("toolConfig").Exists() && blocks.Exists(block => block.Get("toolUse").Or(block.Get("toolResult")).Exists()),
            "Tool blocks need a toolConfig."
        );
        Refuse(names.Distinct().Count() < names.Count, "Two documents have the same name.");
    }
}
