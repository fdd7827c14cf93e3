using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Runs;
using FunctionsRouter.Core.State;
using FunctionsRouter.Core.Steps;
using FunctionsRouter.Core.Tools;

namespace FunctionsRouter.Core.Agents;

/// <summary>The tools that a run is offered, and its calls to them. A call that finished is read back, and never made again.</summary>
internal sealed class AgentToolCalls(RunWorkspace workspace, ToolClient toolClient, TimeProvider time)
{
    private const string Offered = "tools";
    private const int QuotedLength = 300;

    private static readonly OfferedTool Think = new(
        ToolConfig.Think,
        "",
        null,
        "Write down your reasoning or a plan. It changes nothing, and is shown in the run's history.",
        JsonElement.Parse("""{"type": "object", "properties": {"thought": {"type": "string"}}, "required": ["thought"]}""")
    );

    /// <summary>Lists what the run may call, and keeps the list for its later turns.</summary>
    public async Task<Result<List<OfferedTool>>> OfferAsync(AgentInput input, RequestContext context)
    {
        bool IsAllowed(string name) => context.Caller.MayCall(name) && input.Spec.Tools?.Contains(name) != false;

        List<OfferedTool> tools = [Think];
        foreach (var (name, tool) in context.Config.Settings.Tools.Where(entry => IsAllowed(entry.Key)))
        {
            if (!(await toolClient.ListAsync(name, tool)).TryGet(out var listed, out var error))
            {
                return error;
            }

            tools.AddRange(listed);
        }

        await workspace.StoreOf(input.Run).WriteAsync(Offered, tools);
        return tools;
    }

    /// <summary>Makes one of the calls that the turn's answer asked for.</summary>
    public async Task CallAsync(AgentInput input)
    {
        var stepStore = workspace.StoreOf(input.Run);
        var step = StepOf(input);
        var call = (await stepStore.ResultOfAsync(input.Step)).Get("tool_calls")[input.Call].Get("function");
        var name = call.Get("name").Text();
        var arguments = JsonText.ParseOrNothing(call.Get("arguments").Text());
        var tool = (await stepStore.ReadAsync<List<OfferedTool>>(Offered))?.Find(tool => tool.Name == name);

        async Task<ToolResult> AnswerAsync()
        {
            if (tool is null)
            {
                return new($"There is no tool '{name}'.", IsError: true);
            }

            if (!arguments.IsObject())
            {
                return new("The arguments are not a whole JSON object.", IsError: true);
            }

            return name == Think.Name
                ? new("Noted.", IsError: false)
                : await SendAsync(input.Run, step, tool.Source, tool.RemoteName, arguments);
        }

        var result = await OnceAsync(input.Run, step, AnswerAsync);
        await stepStore.NoteAsync(step, Describe(name, arguments, result));
        await workspace.CleanUpIfDeletedAsync(input.Run);
    }

    /// <summary>Makes a call of the router's own, such as that to an evaluator.</summary>
    public Task<ToolResult> CallAsync(RunIdentity run, string step, string source, string remoteName, JsonElement arguments) =>
        OnceAsync(run, step, () => SendAsync(run, step, source, remoteName, arguments));

    public async Task<ToolResult> ResultOfAsync(AgentInput input) =>
        (await workspace.StoreOf(input.Run).ReadAsync<ToolResult>(StepOf(input)))!;

    private async Task<ToolResult> OnceAsync(RunIdentity run, string step, Func<Task<ToolResult>> call)
    {
        var stepStore = workspace.StoreOf(run);
        if (await stepStore.ReadAsync<ToolResult>(step) is { } finished)
        {
            return finished;
        }

        var result = await call();
        await stepStore.WriteAsync(step, result);
        return result;
    }

    private async Task<ToolResult> SendAsync(RunIdentity run, string step, string source, string? remoteName, JsonElement arguments)
    {
        var found = await workspace.ContextAsync(run);
        if (!found.TryGet(out var context, out _) || Granted(context, source) is not { } tool)
        {
            return new("The tool is no longer available to this key.", IsError: true);
        }

        if (await context.Scope.Run!.IsCancelledAsync())
        {
            return new(RunState.Cancelled.Message, IsError: true);
        }

        return await toolClient.CallAsync(
            tool,
            remoteName,
            arguments,
            idempotencyKey: Digest.Of($"{run.Id}/{run.Expires:O}/{step}"),
            context
        );
    }

    private RunEvent Describe(string? name, JsonElement arguments, ToolResult result)
    {
        if (name == Think.Name)
        {
            return new(time.GetUtcNow(), "thought", null, arguments.Get("thought").ToString());
        }

        var detail = $"{name}({Spelling.Shorten($"{arguments}", QuotedLength)}): {Spelling.Shorten(result.Text, QuotedLength)}";
        return new(time.GetUtcNow(), result.IsError ? "tool_failed" : "tool_called", null, detail);
    }

    private static ToolConfig? Granted(RequestContext context, string source) =>
        context.Caller.MayCall(source) ? context.Config.Settings.Tools.GetValueOrDefault(source) : null;

    private static string StepOf(AgentInput input) => $"tool/{input.Step}/{input.Call}";
}
