using System.Text.Json.Serialization;
using FunctionsRouter.Core.Documents;
using FunctionsRouter.Core.Routing;
using FunctionsRouter.Core.Runs;
using Microsoft.Azure.Functions.Worker;

namespace FunctionsRouter.Functions.Runs;

internal sealed record PassRequest(RunIdentity Run, [property: JsonPropertyName("order")] PassInput Input, bool IsQuiet);

internal sealed record PassReport(Pass? Pass, RouterError? Error);

/// <summary>The name, input and output here are stored with runs in flight.</summary>
internal sealed class ReductionActivities(Reducer reducer, RunWorkspace workspace, TimeProvider time)
{
    [Function(nameof(PreparePass))]
    public async Task<PassReport> PreparePass([ActivityTrigger] PassRequest request)
    {
        var (run, input, isQuiet) = request;
        using var span = run.StartSpan("run reduce", input.Target);
        if (!(await workspace.OpenAsync(run, input.Source)).TryGet(out var source, out var error))
        {
            return new(null, error);
        }

        var stepStore = workspace.StoreOf(run);
        if (!(await reducer.PrepareAsync(source.Context, stepStore, source.Request, input)).TryGet(out var pass, out error))
        {
            return new(null, error);
        }

        if (!isQuiet)
        {
            var method = RouterJson.Name(source.Request.Options.OnOverflow!.Value);
            var detail =
                pass.Pieces > 0
                    ? $"Level {input.Level + 1} of {method} has {pass.Pieces} pieces."
                    : $"Reduced by {method} to fit {pass.Room} tokens.";
            await stepStore.NoteAsync($"{input.Target}/level{input.Level}", new(time.GetUtcNow(), "reducing", null, detail));
        }

        return new(pass, null);
    }
}
