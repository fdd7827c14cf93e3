using System.Net;

namespace FunctionsRouter.Cli.Serving;

/// <summary>Calls a running router, with the admin key of the settings or else of the data folder.</summary>
internal sealed class RouterClient(string address, string? givenKey, DataFolder folder)
{
    public async Task<Result<JsonElement>> SendAsync(HttpMethod method, string path, byte[]? body = null)
    {
        var url = address.TrimEnd('/') + path;
        try
        {
            using var http = new HttpClient { Timeout = TimeSpan.FromMinutes(5) };
            using var request = new HttpRequestMessage(method, url)
            {
                Headers = { Authorization = new("Bearer", string.IsNullOrEmpty(givenKey) ? folder.AdminKey() : givenKey) },
                Content = body is null ? null : new ByteArrayContent(body) { Headers = { ContentType = new("application/json") } },
            };
            using var response = await http.SendAsync(request);
            var result = JsonText.ParseOrNothing(await response.Content.ReadAsStringAsync());
            if (response.IsSuccessStatusCode && (result.IsObject() || response.StatusCode == HttpStatusCode.NoContent))
            {
                return result;
            }

            var error = result.Get("error");
            var faults = error.Get("faults").Items().Select(fault => new Fault($"{fault.Get("path")}", $"{fault.Get("problem")}")).ToList();
            return RouterError.Invalid(error.Get("message").Text() ?? $"{url} answered with HTTP {(int)response.StatusCode}.") with
            {
                Faults = faults.Count > 0 ? faults : null,
            };
        }
        catch (Exception e)
            when (e
                    is HttpRequestException
                        or TaskCanceledException
                        or InvalidOperationException
                        or FormatException
                        or NotSupportedException
            )
        {
            return RouterError.Invalid($"{url} cannot be called: {e.Message}");
        }
    }
}
