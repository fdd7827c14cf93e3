using FunctionsRouter.Cli;

namespace FunctionsRouter.Benchmarks;

/// <param name="Prepare">Runs before each of its turns.</param>
internal sealed record Contender(string Name, Client Client, IReadOnlyList<string> Bodies, Func<Task>? Prepare = null);

internal sealed record Figures(double Rate, double Ms, double FirstTokenMs);

/// <summary>Puts several servers under the same load in turns, so that all meet the same noise. Each figure is the median of the rounds.</summary>
internal static class Contest
{
    private const int Rounds = 5;

    public static async Task<Figures[]> RunAsync(bool timesFirstToken, params Contender[] contenders)
    {
        var rounds = Array.ConvertAll(contenders, _ => new List<Figures>());
        for (var round = 0; round <= Rounds; round++)
        {
            foreach (var (index, (_, client, bodies, prepare)) in contenders.Index())
            {
                await (prepare?.Invoke() ?? Task.CompletedTask);

                // The first round only warms each of them up.
                var busy = await Wrk.RunAsync(client, bodies, connections: 32, seconds: round == 0 ? 20 : 4);
                var alone = await Wrk.RunAsync(client, bodies, connections: 1, seconds: 1);
                rounds[index]
                    .Add(
                        new(
                            busy.Rate,
                            alone.MedianMs,
                            timesFirstToken ? await Load.MedianMsAsync(client, stream: true, count: round == 0 ? 300 : 60) : 0
                        )
                    );
            }
        }

        var medians = Array.ConvertAll(
            rounds,
            all => new Figures(
                all.Skip(1).Select(one => one.Rate).Median(),
                all.Skip(1).Select(one => one.Ms).Median(),
                all.Skip(1).Select(one => one.FirstTokenMs).Median()
            )
        );
        Terminal.PrintTable(
            contenders
                .Zip(
                    medians,
                    (contender, found) =>
                        new[]
                        {
                            contender.Name,
                            $"{found.Rate:0}",
                            $"{found.Ms:0.000}",
                            timesFirstToken ? $"{found.FirstTokenMs:0.000}" : "-",
                        }
                )
                .Prepend(["", "REQUESTS/S AT 32", "MEDIAN MS AT 1", "FIRST TOKEN MS"])
        );
        return medians;
    }
}
